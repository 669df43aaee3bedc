import { directionAcross, directionsAlong, isUpper } from '../../domain/sides.ts';
import type { GraphData, NodeId } from '../../formula/graph.ts';
import type { BaseMesh } from '../../mesh/base-mesh.ts';
import type { BasePatch } from '../../spline/geometry/base-patch.ts';
import type { Segment } from '../form.ts';
import { type Chart, chartOf, type Region } from './probe.ts';
import { Survey } from './survey.ts';

export interface WatchOptions {
  /** Where the formulas hold; by default in the interior. */
  readonly sides?: readonly Segment[];
  /** Whether a jump on an edge between elements matters, as that of a coefficient does. */
  readonly seesFaces?: boolean;
  /** For each formula, whether it enters the right-hand side alone. */
  readonly isLoad?: readonly boolean[];
}

/** Formulas that quadrature must not miss. It keeps their survey for all refinements of one initial grid. */
export class Watch {
  readonly #graph: GraphData;
  readonly #formulas: readonly NodeId[];
  readonly #options: WatchOptions;
  #grids: readonly BaseMesh['axes'][] = [];
  #survey: Survey | undefined;

  constructor(graph: GraphData, formulas: readonly NodeId[], options: WatchOptions = {}) {
    this.#graph = graph;
    this.#formulas = formulas;
    this.#options = options;
  }

  /** Constant formulas have none. */
  survey(patches: readonly BasePatch[], meshes: readonly BaseMesh[]): Survey | undefined {
    if (this.#formulas.every((id) => this.#graph.nodes[id].kind === 'constant')) return undefined;
    if (meshes.every(({ axes }, k) => axes === this.#grids[k])) return this.#survey;
    const { sides, seesFaces } = this.#options;
    const chart = (k: number): Chart => chartOf(k, patches[k], meshes[k]);
    const regions =
      sides?.map((side) => regionOn(chart(side.patch), side)) ?? patches.map((_, k) => wholeOf(chart(k)));
    this.#survey = new Survey(this.#graph, this.#formulas, regions, seesFaces);
    this.#grids = meshes.map(({ axes }) => axes);
    return this.#survey;
  }

  /** After a survey: whether the matrix needs no windows, since only loads are rough. */
  get isMatrixSmooth(): boolean {
    return this.#survey?.isRough.every((isRough, k) => !isRough || this.#options.isLoad?.[k]) ?? true;
  }
}

/** The watches of a problem. The segments of one condition share theirs. */
export interface Watches {
  readonly interior: Watch;
  readonly sides: ReadonlyMap<Segment, Watch>;
}

function wholeOf(chart: Chart): Region {
  return { chart, box: [...chart.axes.map(() => 0), ...chart.axes.map(({ lines }) => lines.length - 1)] };
}

export function regionOn(chart: Chart, { side, interval }: Segment): Region {
  const box = [...wholeOf(chart).box];
  const n = chart.axes.length;
  const across = directionAcross(side);
  box[across] = box[n + across] = box[isUpper(side) ? n + across : across];
  const [along] = directionsAlong(side, n);
  for (const [end, parameter] of interval?.entries() ?? [])
    box[along + end * n] = Math.round(chart.axes[along].toIndex(parameter));
  return { chart, box };
}
