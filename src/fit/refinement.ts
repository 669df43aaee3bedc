import { Space } from '../spline/space.ts';
import type { Frame } from './frame.ts';
import type { Misses } from './measure.ts';
import type { Settings } from './options.ts';
import type { PointTree } from './point-tree.ts';
import type { FitStop } from './step.ts';
import { isSupported } from './support.ts';

/** No element gets narrower than this many times the uncertainty of a position. */
const LEAST_WIDTH = 64;

/** Chooses the elements to bisect, and says why if there are none. */
export class Refiner {
  private readonly frame: Frame;
  private readonly tree: PointTree;
  private readonly settings: Settings;
  private readonly maxLevel: number;

  constructor(frame: Frame, tree: PointTree, settings: Settings) {
    this.frame = frame;
    this.tree = tree;
    this.settings = settings;
    this.maxLevel = Math.min(settings.maxLevel, 2 * Math.floor(-Math.log2(LEAST_WIDTH * frame.bias)));
  }

  /** The mesh elements that hold misses and can be bisected, the worst first. */
  mark(space: Space, nodes: Int32Array, misses: Misses): number[] | FitStop {
    const { mesh, bezier } = space;
    const largest = new Float64Array(mesh.size);
    const [open, points] = [new Int32Array(mesh.size), new Int32Array(mesh.size)];
    bezier.element.forEach((element, e) => {
      largest[element] = Math.max(largest[element], misses.largest[e]);
      open[element] += misses.open[e];
      points[element] += this.tree.count(nodes[e]);
    });
    const { level, i, j } = mesh.elements();
    const supported: number[] = [];
    for (let element = 0; element < mesh.size; element++) {
      if (open[element] === 0 || largest[element] <= this.frame.rounding ** 2) continue;
      if (isSupported(this.frame, this.tree, level[element], i[element], j[element])) supported.push(element);
    }
    const possible = supported.filter((element) => level[element] < this.maxLevel);
    if (possible.length === 0) return supported.length > 0 ? 'level' : 'data';
    const overShare = possible.filter(
      (element) => open[element] > (1 - this.settings.within) * points[element],
    );
    // Symmetric data gives equal errors, and rounding must not decide their order.
    const rank = largest.map((square) => Math.round(1024 * Math.log(square / this.settings.tolerance ** 2)));
    return (overShare.length > 0 ? overShare : possible).sort((a, b) => rank[b] - rank[a] || a - b);
  }

  /** The space with the marks bisected, or with as many of the first as `maxFunctions` allows. */
  refine(space: Space, marks: readonly number[], maxFunctions: number): { space: Space; isCut: boolean } {
    const withFirst = (count: number): Space => {
      const mesh = space.mesh.clone();
      mesh.refine(marks.slice(0, count));
      return new Space(mesh);
    };
    const whole = withFirst(marks.length);
    if (whole.size <= maxFunctions) return { space: whole, isCut: false };
    let best = space;
    for (let fits = 0, fails = marks.length; fails - fits > 1 + fits / 256; ) {
      const count = (fits + fails) >> 1;
      const trial = withFirst(count);
      if (trial.size <= maxFunctions) [best, fits] = [trial, count];
      else fails = count;
    }
    return { space: best, isCut: true };
  }
}
