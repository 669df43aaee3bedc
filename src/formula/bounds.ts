// Bounds of formulas over a box, by Moore's interval arithmetic, without directed rounding.
//
// Beside its range, each node gets a roughness: how far it may be from a function that a few samples describe. It arises
// where a condition switches, or where an argument is too wide for its function (see intervals.ts), and is handed on
// like an error. The range alone would not do: cancellation widens it on boxes of any size, but makes no roughness.

import { dependencies, type GraphData, type Node, type NodeId } from './graph.ts';
import {
  type Bound,
  EVERYTHING,
  GROWTH,
  INTERVAL_RULES,
  type IntervalRule,
  largest,
  least,
  POLE_DISTANCES,
  powerRule,
} from './intervals.ts';
import type { Operation } from './kernels.ts';

/** A node, with the places of its operands in the program. */
interface Step {
  readonly kind: Node['kind'];
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly rule: IntervalRule | undefined;
}

const JUMPS: readonly Node['kind'][] = ['less', 'equal', 'select', 'sign', 'floor', 'ceil', 'atan2'];
const KINKS: readonly Node['kind'][] = ['abs', 'min', 'max'];
const POLES: readonly Node['kind'][] = ['divide', 'power', 'sqrt', 'cbrt', 'hypot', 'log', 'log2', 'log10'];
const RECIPROCAL = powerRule(-1);
const SQUARE = powerRule(2);

/** Zero wins over ∞, since an infinite end is not attained. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** The operands that a node's value is bounded from. A power is bounded whole, not through its expansion. */
function operandsOf({ kind, operands }: Node): readonly NodeId[] {
  return kind === 'power' ? operands.slice(1) : kind === 'given' ? operands.slice(0, 1) : operands;
}

/** The nodes of a formula at which it may pass from one branch to another. */
export function switchesOf({ nodes }: GraphData, formula: NodeId): NodeId[] {
  const isSwitch = (id: NodeId): boolean =>
    ['less', 'sign', 'floor', 'ceil', 'min', 'max'].includes(nodes[id].kind);
  return dependencies([formula], (id) => operandsOf(nodes[id])).filter(isSwitch);
}

/** Whether a formula holds an operation that can jump, or a plain function. */
export function mayJump({ nodes }: GraphData, formula: NodeId): boolean {
  const kinds = dependencies([formula], (id) => operandsOf(nodes[id])).map((id) => nodes[id].kind);
  return kinds.some((kind) => kind === 'call' || JUMPS.includes(kind));
}

/** Bounds some formulas together. All arrays are by place in the program, and `evaluate` overwrites them. */
export class Bounds {
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly roughness: Float64Array;
  /** The operation that most of a roughness comes from. */
  readonly cause: Int32Array;
  /** The place of each formula. */
  readonly outputs: readonly number[];
  /** The variables and the plain functions. The caller gives their bounds with `set`. */
  readonly inputs: { readonly place: number; readonly node: Node }[] = [];
  readonly #steps: Step[];
  /** The branch that each switch takes, where that is certain. */
  readonly #branches: Float64Array;

  constructor({ nodes }: GraphData, formulas: readonly NodeId[]) {
    const ids = dependencies(formulas, (id) => operandsOf(nodes[id]));
    const places = new Map(ids.map((id, place) => [id, place]));
    [this.low, this.high, this.roughness, this.#branches] = [0, 0, 0, 0].map(
      () => new Float64Array(ids.length),
    );
    this.cause = Int32Array.from(ids.keys());
    this.outputs = formulas.map((id) => places.get(id) as number);
    this.#steps = ids.map((id, place) => {
      const node = nodes[id];
      const operands = operandsOf(node);
      const [a = 0, b = a, c = a] = operands.map((operand) => places.get(operand));
      if (node.kind === 'constant') this.set(place, node.value, node.value);
      else if (operands.length === 0) {
        this.inputs.push({ place, node });
        this.set(place, -Infinity, Infinity);
      }
      const exponent = node.kind === 'power' ? nodes[operands[1]] : undefined;
      let rule = INTERVAL_RULES[node.kind as Operation];
      if (exponent?.kind === 'constant') rule = powerRule(exponent.value);
      if (a === b && (node.kind === 'multiply' || node.kind === 'times')) rule = SQUARE;
      return { kind: node.kind, a, b, c, rule };
    });
  }

  set(place: number, low: number, high: number, roughness = 0, cause = place): void {
    const isKnown = low <= high;
    this.low[place] = isKnown ? low : -Infinity;
    this.high[place] = isKnown ? high : Infinity;
    const width = isKnown && high - low >= 0 ? high - low : Infinity;
    this.roughness[place] = Number.isNaN(roughness) ? width : Math.min(roughness, width);
    this.cause[place] = cause;
  }

  evaluate(): void {
    const { low, high, roughness } = this;
    const steps = this.#steps;
    for (let k = 0; k < steps.length; k++) {
      const { kind, a, b, c, rule } = steps[k];
      if (rule) {
        const range = rule.range(low[a], high[a]);
        this.#setFunction(k, range, rule.isSmooth(low[a], high[a]), a, a);
        if (kind === 'abs') this.#branches[k] = Number(low[a] < 0);
        else if (kind === 'sign' || kind === 'floor' || kind === 'ceil') this.#branches[k] = range[0];
      } else if (kind === 'multiply' || kind === 'times') this.#multiply(k, a, b);
      else if (kind === 'add')
        this.set(k, low[a] + low[b], high[a] + high[b], roughness[a] + roughness[b], this.#worse(a, b));
      else if (kind === 'subtract')
        this.set(k, low[a] - high[b], high[a] - low[b], roughness[a] + roughness[b], this.#worse(a, b));
      else if (kind === 'negate') this.set(k, -high[a], -low[a], roughness[a], this.cause[a]);
      else if (kind === 'divide') {
        this.#setFunction(k, RECIPROCAL.range(low[b], high[b]), RECIPROCAL.isSmooth(low[b], high[b]), b, b);
        this.#multiply(k, a, k);
      } else if (kind === 'given') this.#copy(k, a);
      else if (kind === 'select') this.#select(k, a, b, c);
      else if (kind === 'less' || kind === 'equal') this.#compare(k, kind, a, b);
      else if (kind === 'min' || kind === 'max') this.#extreme(k, kind, a, b);
      else if (kind === 'hypot' || kind === 'atan2') this.#polar(k, kind, a, b);
      else if (kind === 'power') this.#power(k, a, b);
    }
  }

  /** The width of what an operation depends on. Halving a box helps most in the direction that lessens it most. */
  argumentWidth(place: number): number {
    const { kind, a, b } = this.#steps[place];
    if (kind === 'call') return this.#width(place);
    return kind === 'divide' ? this.#width(b) : this.#width(a) + this.#width(b);
  }

  /** How the operation at a place may fail to be smooth. */
  breakAt(place: number): 'jump' | 'kink' | undefined {
    const { kind } = this.#steps[place];
    return JUMPS.includes(kind) || kind === 'call' ? 'jump' : KINKS.includes(kind) ? 'kink' : undefined;
  }

  /** Whether the operation at a place is rough only near a zero of its argument. */
  hasPole(place: number): boolean {
    return POLES.includes(this.#steps[place].kind);
  }

  /** After an evaluation at a point: a number that differs between the two sides of the switch at a place. */
  branchAt(place: number): number {
    return this.#branches[place];
  }

  #width(k: number): number {
    return this.high[k] - this.low[k];
  }

  #worse(a: number, b: number): number {
    return this.cause[this.roughness[a] >= this.roughness[b] ? a : b];
  }

  #copy(k: number, a: number): void {
    this.set(k, this.low[a], this.high[a], this.roughness[a], this.cause[a]);
  }

  /** Where a function is smooth, its slope is within a small factor of the mean slope. */
  #setFunction(k: number, range: Bound, isSmooth: boolean, a: number, b: number): void {
    const inherited = this.roughness[a] + this.roughness[b];
    const share = inherited === 0 ? 0 : (POLE_DISTANCES * inherited) / (this.#width(a) + this.#width(b));
    const roughness = isSmooth ? times(share, range[1] - range[0]) : Infinity;
    this.set(k, range[0], range[1], roughness, isSmooth || !(share < 1) ? this.#worse(a, b) : k);
  }

  #multiply(k: number, a: number, b: number): void {
    const { low, high, roughness } = this;
    const p = times(low[a], low[b]);
    const q = times(low[a], high[b]);
    const r = times(high[a], low[b]);
    const s = times(high[a], high[b]);
    const fromA = times(roughness[a], largest(low[b], high[b]));
    const fromB = times(roughness[b], largest(low[a], high[a]));
    this.set(k, Math.min(p, q, r, s), Math.max(p, q, r, s), fromA + fromB, this.cause[fromA > fromB ? a : b]);
  }

  #select(k: number, test: number, a: number, b: number): void {
    const { low, high, roughness } = this;
    // A smooth test that is not constant is zero on no area.
    const holds = least(low[test], high[test]) > 0 || (roughness[test] === 0 && low[test] < high[test]);
    if (holds) this.#copy(k, a);
    else if (low[test] === high[test]) this.#copy(k, b);
    else this.set(k, Math.min(low[a], low[b]), Math.max(high[a], high[b]), Infinity, this.cause[test]);
  }

  #compare(k: number, kind: 'less' | 'equal', a: number, b: number): void {
    const { low, high, roughness } = this;
    const from = low[a] - high[b];
    const to = high[a] - low[b];
    const isRough = roughness[a] + roughness[b] > 0;
    const must = kind === 'less' ? to < 0 : from === 0 && to === 0;
    const may = kind === 'less' ? from < 0 : must || (isRough && from <= 0 && to >= 0);
    this.set(k, Number(must), Number(may), 1, kind === 'equal' ? this.#worse(a, b) : k);
    this.#branches[k] = Number(must);
  }

  #extreme(k: number, kind: 'min' | 'max', a: number, b: number): void {
    const { low, high, roughness } = this;
    const overlap = Math.min(high[a] - low[b], high[b] - low[a]);
    const isFirst = high[a] <= low[b] === (kind === 'min');
    this.#branches[k] = Number(isFirst);
    const inherited = roughness[a] + roughness[b];
    const pick = Math[kind];
    if (overlap <= 0) this.#copy(k, isFirst ? a : b);
    else
      this.set(
        k,
        pick(low[a], low[b]),
        pick(high[a], high[b]),
        overlap + inherited,
        inherited > overlap ? this.#worse(a, b) : k,
      );
  }

  #polar(k: number, kind: 'hypot' | 'atan2', y: number, x: number): void {
    const { low, high } = this;
    const near = Math.hypot(least(low[y], high[y]), least(low[x], high[x]));
    const isSmooth = Math.max(this.#width(x), this.#width(y)) <= POLE_DISTANCES * near;
    if (kind === 'hypot') {
      this.#setFunction(
        k,
        [near, Math.hypot(largest(low[y], high[y]), largest(low[x], high[x]))],
        isSmooth,
        y,
        x,
      );
      return;
    }
    this.#branches[k] = low[x] < 0 ? (low[y] < 0 ? -1 : 1) : 0;
    if (low[x] < 0 && low[y] < 0 && high[y] >= 0) this.#setFunction(k, [-Math.PI, Math.PI], false, y, x);
    else {
      const p = Math.atan2(low[y] + 0, low[x] + 0);
      const q = Math.atan2(low[y] + 0, high[x] + 0);
      const r = Math.atan2(high[y] + 0, low[x] + 0);
      const s = Math.atan2(high[y] + 0, high[x] + 0);
      this.#setFunction(k, [Math.min(p, q, r, s), Math.max(p, q, r, s)], isSmooth, y, x);
    }
  }

  /** A power whose exponent is a formula. */
  #power(k: number, a: number, b: number): void {
    const { low, high } = this;
    if (low[b] === high[b]) {
      const rule = powerRule(low[b]);
      this.#setFunction(k, rule.range(low[a], high[a]), rule.isSmooth(low[a], high[a]), a, a);
      return;
    }
    const corners = [low[a], high[a]].flatMap((base) =>
      [low[b], high[b]].map((exponent) => Math.max(base, 0) ** exponent),
    );
    const [from, to] = [Math.min(...corners), Math.max(...corners)];
    const isSmooth = RECIPROCAL.isSmooth(low[a], high[a]) && to <= Math.exp(GROWTH) * from;
    // A negative base has a power at whole exponents.
    this.#setFunction(k, low[a] < 0 ? EVERYTHING : [from, to], isSmooth, a, b);
  }
}
