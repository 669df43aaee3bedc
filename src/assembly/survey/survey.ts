// A tree of boxes over some regions, halved until the formulas are smooth on each or what is rough has little weight.
// It depends on the initial grid alone, so it is built once, and every step of a run only looks its elements up in it.
//
// The weight of a box is its roughness times its measure, as a share of the formula's integral. The heaviest go first.
// A point, or a jump along a parameter line, takes few boxes, and is followed as far as double precision allows. The
// more boxes there are, the more weight it takes to get another, and their number is limited.
//
// In a volume, a load on a box of the size h causes an error like its total over √h. So what is left around a pole
// counts far more than its weight says, and poles are followed while there are boxes.

import { dependencies, type GraphData, type NodeId } from '../../formula/graph.ts';
import { type Finding, halvesOf, Probe, type Region } from './probe.ts';

export interface Cell {
  readonly finding: Finding;
  halves: readonly Cell[] | undefined;
  /** The direction in which it is halved. */
  direction: number;
  /** The least width of its leaves in each direction; 0 if any is rough. */
  finest: readonly number[];
}

/** From this many boxes on, a box is halved only if it has this weight. */
const [PLENTY, LEAST_WEIGHT] = [1500, 1e-4];
const MOST_BOXES = 12_000;
/** The boxes of all rounds times the operations of the formulas, so that long formulas take no longer. */
const MOST_OPERATIONS = 4e6;
/** A roughness below this share of a formula's mean size is rounding. */
const NEGLIGIBLE = 1e-13;
/** A box without a bound weighs as if its roughness were this many times the mean size. */
const UNBOUNDED = 1e3;
/** A shorter direction is halved only if it leaves this share of the width that a longer one does. */
const BETTER = 0.95;
/** Near a pole, a formula is this many times its mean size. */
const TOWERING = 10;
/** Plain functions are sampled on at least this many boxes. */
const SAMPLED_BOXES = 1024;

export class Survey {
  readonly probe: Probe;
  /** One for each region. */
  readonly roots: readonly Cell[];
  /** The mean size of each formula, as far as it is resolved. */
  readonly scales: number[];
  /** For each formula, whether it is rough on any region, or holds a plain function. */
  readonly isRough: readonly boolean[];
  /** Whether it ended for lack of boxes. */
  isExhausted = false;
  readonly #measure: number;

  constructor(graph: GraphData, formulas: readonly NodeId[], regions: readonly Region[], seesFaces = false) {
    this.probe = new Probe(graph, formulas, seesFaces);
    this.roots = regions.map(({ chart, box }) => cellOf(this.probe.examine(chart, box)));
    this.#measure = this.roots.reduce((sum, { finding }) => sum + finding.measure, 0) || 1;
    this.scales = this.probe.bounds.outputs.map(() => 0);
    this.#grow(this.probe.isSampled ? this.roots.flatMap((root) => this.#spread(root)) : this.roots);
    for (const root of this.roots) this.#summarise(root);
    const isSampled = (formula: NodeId): boolean =>
      dependencies([formula], (id) => graph.nodes[id].operands).some((id) => graph.nodes[id].kind === 'call');
    this.isRough = formulas.map(
      (formula, k) =>
        this.roots.some(({ finding }) => finding.roughness[k] > 0) ||
        (this.probe.isSampled && isSampled(formula)),
    );
  }

  /** The largest roughness of a formula, as a share of its mean size; 0 if all are negligible. */
  roughnessOf({ roughness }: Finding): number {
    let most = 0;
    for (let k = 0; k < roughness.length; k++)
      if (roughness[k] > NEGLIGIBLE * this.scales[k]) most = Math.max(most, roughness[k] / this.scales[k]);
    return most;
  }

  /** Halves a cell evenly, and returns its leaves. */
  #spread(cell: Cell): Cell[] {
    const { chart, box, measure, open, lengths } = cell.finding;
    if (measure <= (1.5 * this.#measure) / SAMPLED_BOXES || open.length === 0) return [cell];
    cell.direction = open.reduce((a, b) => (lengths[b] > lengths[a] ? b : a));
    cell.halves = halvesOf(box, cell.direction).map((half) => cellOf(this.probe.examine(chart, half)));
    return cell.halves.flatMap((half) => this.#spread(half));
  }

  #grow(first: readonly Cell[]): void {
    const { scales } = this;
    const most = Math.min(MOST_BOXES, MOST_OPERATIONS / this.probe.bounds.low.length);
    /** The scales from the cells that are finished. */
    const settled = scales.slice();
    for (let cells = first, count = 0; cells.length > 0; ) {
      const rough: Cell[] = [];
      for (const cell of cells) {
        if (cell.finding.open.length > 0 && this.roughnessOf(cell.finding) > 0) rough.push(cell);
        else this.#addSizes(settled, cell.finding);
      }
      for (let k = 0; k < scales.length; k++) scales[k] = settled[k];
      // Until something of a formula is known, its rough boxes are weighed against each other.
      const totals = scales.map(() => 0);
      for (const { finding } of rough) {
        this.#addSizes(scales, finding);
        for (let k = 0; k < totals.length; k++)
          if (finding.roughness[k] < Infinity) totals[k] += 0.01 * finding.roughness[k] * finding.measure;
      }
      for (let k = 0; k < totals.length; k++) totals[k] += scales[k] * this.#measure;
      const least = LEAST_WEIGHT * Math.min(1, count / PLENTY) ** 8;
      const weighed = rough.map((cell) => this.#weigh(cell.finding, totals, least));
      const heaviest = weighed.reduce((most, { weight }) => Math.max(most, weight), 0);
      if (heaviest === 0) return;
      this.isExhausted = count >= most;
      if (this.isExhausted) return;
      cells = rough.flatMap((cell, k) => {
        const { weight, formula } = weighed[k];
        if (weight <= heaviest / 16 || count >= most) return cell;
        count++;
        return this.#halve(cell, formula);
      });
    }
  }

  #addSizes(sums: number[], { least, largest, roughness, measure }: Finding): void {
    for (let k = 0; k < sums.length; k++) {
      const size = roughness[k] < largest[k] / 2 ? (least[k] + largest[k]) / 2 : least[k];
      if (size < Infinity) sums[k] += (size * measure) / this.#measure;
    }
  }

  /** The formula that weighs most on a box. A weight of up to `least` counts as none, except at a pole in a volume. */
  #weigh(
    { roughness, measure, causes, open }: Finding,
    totals: readonly number[],
    least: number,
  ): { weight: number; formula: number } {
    let weight = 0;
    let formula = 0;
    for (let k = 0; k < totals.length; k++) {
      const own = measure * (roughness[k] < Infinity ? roughness[k] / totals[k] : UNBOUNDED / this.#measure);
      const isPole =
        open.length === 3 && roughness[k] > TOWERING * this.scales[k] && this.probe.bounds.hasPole(causes[k]);
      if (!(own > weight && (own > least || isPole))) continue;
      weight = own;
      formula = k;
    }
    return { weight: Math.min(weight, 1), formula };
  }

  /** Halves a cell in the direction that most narrows the argument of a formula's rough operation, or else in its longest. */
  #halve(cell: Cell, formula: number): readonly Cell[] {
    const { probe } = this;
    const { chart, box, open, lengths, causes, widths } = cell.finding;
    let narrowest = Number.NaN;
    // The directions share the width, so one cannot take more off than the others have left.
    let left = widths[formula];
    for (const direction of open.toSorted((a, b) => lengths[b] - lengths[a])) {
      if (cell.halves && 2 * widths[formula] - left >= BETTER * narrowest) break;
      let width = 0;
      const halves = halvesOf(box, direction).map((half) => {
        const finding = probe.examine(chart, half);
        width += probe.bounds.argumentWidth(causes[formula]);
        return cellOf(finding);
      });
      left -= 2 * widths[formula] - width;
      if (cell.halves && !(width < BETTER * narrowest)) continue;
      cell.halves = halves;
      cell.direction = direction;
      narrowest = width;
    }
    return cell.halves as Cell[];
  }

  #summarise(cell: Cell): void {
    const isSmooth = this.roughnessOf(cell.finding) === 0;
    if (cell.halves) {
      const { 0: a, 1: b } = cell.halves;
      this.#summarise(a);
      this.#summarise(b);
      cell.finest = a.finest.map((width, d) => Math.min(width, b.finest[d]));
      if (!isSmooth || a.halves || b.halves || cell.finest[0] === 0) return;
      cell.halves = undefined;
    }
    const { box, lengths } = cell.finding;
    cell.finest = lengths.map((_, d) => (isSmooth ? box[lengths.length + d] - box[d] || Infinity : 0));
  }
}

function cellOf(finding: Finding): Cell {
  return { finding, halves: undefined, direction: 0, finest: [] };
}
