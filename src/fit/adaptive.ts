import { TsplineError } from '../mesh/error.ts';
import { Space } from '../spline/space.ts';
import type { PointCloud } from './cloud.ts';
import { type Fit, Fitter } from './fitter.ts';
import { Frame } from './frame.ts';
import { MemoryBudget } from './memory.ts';
import { resolveOptions, type Settings } from './options.ts';
import { Refiner } from './refinement.ts';
import type { FitOptions, FitStep, FitStop } from './step.ts';

/**
 * Fits a surface to scattered points: fit, measure, mark, refine. It minimises the weighted mean squared error
 * plus a thin-plate energy, and yields every step; the last has `stop`. Bad input throws at the call. The cloud
 * is never changed, and must not change during the run.
 */
export function fitAdaptively(cloud: PointCloud, options: FitOptions): Iterable<FitStep> {
  const settings = resolveOptions(options);
  const frame = new Frame(cloud, settings);
  const budget = new MemoryBudget(frame, settings);
  return steps(frame, new Fitter(frame, settings), budget, settings);
}

function* steps(frame: Frame, fitter: Fitter, budget: MemoryBudget, settings: Settings): Generator<FitStep> {
  const { tolerance, maxFunctions } = settings;
  const refiner = new Refiner(frame, fitter.tree, settings);
  let space = new Space(frame.mesh);
  let isFull = false;
  let previous: { stop?: FitStop } | undefined;

  const nextSpace = ({ isMet, nodes, misses }: Fit): Space | FitStop => {
    if (isMet) return 'tolerance';
    const marks = refiner.mark(space, nodes, misses);
    if (typeof marks === 'string') return marks;
    if (isFull || space.size >= maxFunctions) return 'functions';
    const finer = refiner.refine(space, marks, maxFunctions);
    isFull = finer.isCut;
    if (finer.space === space) return 'functions';
    return budget.forSolver(finer.space.bezier.size) > 0 ? finer.space : 'memory';
  };

  for (let index = 0; ; index++) {
    const start = performance.now();
    let fit: Fit;
    try {
      fit = fitter.fit(space, budget.forSolver(space.bezier.size));
    } catch (error) {
      if (!previous || !(error instanceof TsplineError)) throw error;
      previous.stop = error.code === 'limit' ? 'memory' : 'level';
      return;
    }
    const { field, errors, worst, outliers } = fit;
    const holdout = fitter.holdoutErrors(field);
    const next = nextSpace(fit);
    const step = {
      index,
      space,
      surface: frame.surface(field),
      tolerance,
      ...errors,
      worst,
      outliers,
      holdout,
      seconds: (performance.now() - start) / 1000,
      stop: next instanceof Space ? undefined : next,
    };
    yield step;
    if (!(next instanceof Space)) return;
    [previous, space] = [step, next];
  }
}
