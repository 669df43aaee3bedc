// Element matrices and load vectors of a list of terms.
//
// The terms with at most one derivative on each factor go to the sum-factorised kernel, one
// pair of components at a time. The others are summed point by point from tabulated functions.

import { product } from '../base/tensor-index.ts';
import type { Factor } from '../formula/graph.ts';
import { derivativesIn, ElementBatch, type Rule } from './batch.ts';
import type { Elements } from './elements.ts';
import { type Form, orderOf } from './form.ts';
import { BATCH_SLOTS, FORM_SIZE } from './kernel-layout.ts';
import { blockWidth, Scatter, type Target } from './scatter.ts';

/** A term, with the places of its derivatives in `derivativesIn` and of its coefficient among the batch's spare columns. */
interface Placed {
  readonly test: number;
  readonly trial: number;
  readonly column: number;
}

/** The terms that couple two components. */
interface Block {
  readonly components: [test: number, trial: number];
  readonly terms: Placed[];
}

type Load = Placed & { readonly component: number };

/** Adds the integrals of a form over elements, or over their edges, to a system. */
export class FormIntegrator {
  readonly #batch: ElementBatch;
  readonly #scatter: Scatter;
  readonly #sample: () => void;
  readonly #unknowns: Float64Array | undefined;
  /** Has the kernels integrate the terms that suit them, on a range of the batch's elements. */
  readonly #assemble: (start: number, end: number) => void;
  readonly #hasMatrix: boolean;
  /** The component of each load that the kernels integrate, and its integrals in the slots of the batch. */
  readonly #loads: readonly { component: number; integrals: Float64Array }[];
  readonly #otherBlocks: readonly Block[];
  readonly #otherLoads: readonly Load[];
  #hasBasis = false;
  readonly #weighted: Float64Array;

  constructor(elements: Elements, rule: Rule, { graph, components, terms, solution }: Form, target: Target) {
    const dimension = elements.degree.length;
    const slots = product(elements.degree.map((p) => p + 1));
    const nodes = [...new Set(terms.map(({ coefficient }) => coefficient.node))];
    const { blocks, loads } = placeTerms(terms, nodes, dimension, target.matrix.symmetric);
    const suits = ({ test, trial }: Placed): boolean => Math.max(test, trial) <= dimension;
    const suited = partOf(blocks, suits);
    const densities = loads.filter(({ test }) => test === 0);
    const width = blocks.length > 0 ? blockWidth(slots, components) : 0;
    const batch = new ElementBatch(elements, {
      ...rule,
      derivatives: solution?.order === 2 ? 2 : orderOf(terms),
      components: solution ? components : 0,
      spare: nodes.length,
      room: 4 * FORM_SIZE * suited.length + (4 + 8 * BATCH_SLOTS) * densities.length + 8 * width ** 2,
    });
    const { kernel } = batch;
    // The forms and the addresses of the densities lie one after the other.
    const forms = batch.reserve(0);
    for (const block of suited) batch.kernelForm(block.terms, block.components);
    kernel
      .integers(batch.reserve(4 * densities.length), densities.length)
      .set(densities.map(({ column }) => batch.spare[column].byteOffset));
    const integrals = batch.reserve(8 * BATCH_SLOTS * densities.length);
    const block = kernel.view(batch.reserve(8 * width ** 2), width ** 2).fill(0);
    const isLower = Number(target.matrix.symmetric);
    const [scratch, sums] = [batch.matrix.byteOffset, block.byteOffset];
    this.#assemble = (start, end) =>
      kernel.exports.assembleBatch(
        start,
        end,
        forms,
        suited.length,
        scratch,
        sums,
        width,
        isLower,
        integrals,
        densities.length,
      );
    this.#loads = kernel
      .columns(integrals, densities.length, BATCH_SLOTS)
      .map((own, k) => ({ component: densities[k].component, integrals: own }));
    // Equal formulas under two keys may have different ranges, so all are sampled.
    const firsts = nodes.map((node) => terms.findIndex(({ coefficient }) => coefficient.node === node));
    const coefficients = terms.map(({ coefficient }) => coefficient);
    this.#sample = batch.sampler(graph, coefficients, (k) => firsts.indexOf(k));
    this.#batch = batch;
    this.#unknowns = solution?.unknowns;
    this.#scatter = new Scatter(target, elements.connectivity, slots, components, block, kernel.places);
    this.#hasMatrix = blocks.length > 0;
    this.#otherBlocks = partOf(blocks, (term) => !suits(term));
    this.#otherLoads = loads.filter(({ test }) => test > 0);
    this.#weighted = new Float64Array(batch.points);
    kernel.exports.forgetMatrices();
    kernel.users.set(FormIntegrator, this);
  }

  add(elements: Int32Array, windows?: Float64Array): void {
    const batch = this.#batch;
    const scatter = this.#scatter;
    const hasOthers = this.#otherBlocks.length + this.#otherLoads.length > 0;
    for (const _ of batch.over(elements, windows)) {
      if (this.#unknowns) batch.interpolate(this.#unknowns);
      this.#sample();
      for (let start = 0, end = 0; start < batch.elements.length; start = end) {
        end = this.#hasMatrix ? scatter.place(batch.elements, start) : batch.elements.length;
        this.#assemble(start, end);
        for (let k = start; hasOthers && k < end; k++) this.#addOthers(k);
      }
      for (const { integrals, component } of this.#loads)
        scatter.addLoads(batch.elements, integrals, component);
    }
    scatter.flush();
  }

  #addOthers(k: number): void {
    const batch = this.#batch;
    this.#hasBasis = false;
    for (const { components, terms } of this.#otherBlocks) {
      batch.matrix.fill(0);
      for (const term of terms) {
        if (!this.#prepare(k, term)) continue;
        for (let a = 0; a < batch.slots; a++)
          this.#addProducts(k, term, batch.basis[a][term.test], term.trial, batch.matrix, a * batch.slots);
      }
      if (this.#hasBasis) this.#scatter.addBlock(k, batch.matrix, ...components);
    }
    for (const load of this.#otherLoads) {
      if (!this.#prepare(k, load)) continue;
      const integrals = new Float64Array(batch.slots);
      this.#addProducts(k, load, undefined, load.test, integrals, 0);
      this.#scatter.addLoads(batch.elements.subarray(k, k + 1), integrals, load.component);
    }
  }

  /** Tells whether a term acts on the k-th element, and if so has its functions tabulated. */
  #prepare(k: number, { column }: Placed): boolean {
    const batch = this.#batch;
    if (batch.spare[column].subarray(k * batch.points, (k + 1) * batch.points).every((value) => value === 0))
      return false;
    if (!this.#hasBasis) batch.tabulateBasis(k);
    this.#hasBasis = true;
    return true;
  }

  /** Adds to a row the integrals of coefficient·factor times a derivative of each function. */
  #addProducts(
    k: number,
    { column }: Placed,
    factor: Float64Array | undefined,
    derivative: number,
    out: Float64Array,
    first: number,
  ): void {
    const { points, weights, spare, basis } = this.#batch;
    const weighted = this.#weighted;
    for (let point = 0, at = k * points; point < points; point++, at++)
      weighted[point] = weights[at] * spare[column][at] * (factor ? factor[point] : 1);
    for (let slot = 0; slot < basis.length; slot++) {
      const values = basis[slot][derivative];
      let sum = 0;
      for (let point = 0; point < points; point++) sum += weighted[point] * values[point];
      out[first + slot] += sum;
    }
  }
}

/** With `isLower`, the blocks above the diagonal are left out. */
function placeTerms(
  terms: Form['terms'],
  nodes: readonly number[],
  dimension: number,
  isLower: boolean,
): { blocks: Block[]; loads: Load[] } {
  const blocks = new Map<string, Block>();
  const loads: Load[] = [];
  const placeOf = (factor?: Factor): number => derivativesIn(dimension).indexOf(factor?.derivative ?? '');
  for (const { test, trial, coefficient } of terms) {
    const placed = { test: placeOf(test), trial: placeOf(trial), column: nodes.indexOf(coefficient.node) };
    if (!trial) loads.push({ ...placed, component: test.component });
    else if (!isLower || test.component >= trial.component) {
      const components: Block['components'] = [test.component, trial.component];
      const block = blocks.get(`${components}`) ?? { components, terms: [] };
      blocks.set(`${components}`, block);
      block.terms.push(placed);
    }
  }
  return { blocks: [...blocks.values()], loads };
}

function partOf(blocks: readonly Block[], isKept: (term: Placed) => boolean): Block[] {
  return blocks
    .map(({ components, terms }) => ({ components, terms: terms.filter(isKept) }))
    .filter(({ terms }) => terms.length > 0);
}
