import { TsplineError } from './error.ts';
import type { Mesh } from './mesh.ts';
import { formatCount, tooManyElements } from './options.ts';
import type { Selector } from './shapes.ts';
import { countCells, finestLevel, type Layers } from './tile-set.ts';

/** Smaller rounds are too uneven to extrapolate, and so cheap that the limit itself may stop them. */
const STEADY_BISECTIONS = 50_000;
/** Extrapolation claims only this share of the trend: a point costs less per level once its binary digits end. */
const CAUTION = 0.6;

/** Refuses rounds of refinement that will pass the element limit, long before they do. */
export class Forecast {
  private readonly mesh: Mesh;
  private readonly goal: number;
  private bisections = 0;
  /** The bisections of each round so far, without bursts. */
  private readonly history: number[] = [];

  constructor(mesh: Mesh, goal: number) {
    this.mesh = mesh;
    this.goal = goal;
  }

  /** A proof: every cell below the goal that meets a shape will be bisected. */
  checkSelection(selector: Selector, selected: Layers): void {
    const { mesh, goal } = this;
    const finest = finestLevel(selected);
    if (finest < 0) return;
    const count = countCells(selected);
    let size = mesh.grid[0] * mesh.grid[1];
    for (let level = finest; level < goal; level++) size += selector.leastCells(level, finest, count);
    if (size > mesh.maxElements)
      throw tooManyElements(
        `Refining to level ${goal}`,
        Math.floor(size),
        mesh.maxElements,
        'Ask for a lower level',
      );
  }

  /** An estimate that takes in the closures, which around points are dozens of times the marks. */
  checkRound(closure: Layers, marked: number, growth: number): void {
    const { mesh, goal, history } = this;
    // Where many marks cross a coarse line at once, closures exceed their steady size for a few rounds.
    const [p, q] = mesh.degree;
    const steadyClosure = growth > 1 ? Math.min(p, q) + 2 : (2 * p + 1) * (2 * q + 1);
    this.bisections += countCells(closure);
    history.push(Math.min(countCells(closure), steadyClosure * marked));
    const recent = history.slice(-4);
    if (recent.length < 4 || Math.min(...recent) < STEADY_BISECTIONS) return;
    // Even and odd levels differ, so rounds are taken in pairs.
    const [earlier, later] = [recent[0] + recent[1], recent[2] + recent[3]];
    const factor = Math.min(growth, later / earlier);
    let pair = earlier * factor;
    let size = this.bisections;
    for (let level = finestLevel(closure) + 1; level < goal; level += 2) {
      pair *= factor;
      size += CAUTION * pair * (level + 1 < goal ? 1 : 1 / (1 + Math.SQRT2));
    }
    if (size <= mesh.maxElements) return;
    const needs = `is on course for more than ${formatCount(Math.floor(size))} elements`;
    throw new TsplineError(
      'limit',
      `Refining to level ${goal} ${needs}, and the limit is ${formatCount(mesh.maxElements)}. Ask for a lower level, or raise maxElements.`,
      { key: 'maxElements' },
    );
  }
}
