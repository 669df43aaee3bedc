import { product } from '../base/tensor-index.ts';
import type { Columns } from '../formula/evaluator.ts';
import { AXES, type GraphData, NORMALS, nameOf, PATCH } from '../formula/graph.ts';
import { type Quantity, sampler } from '../formula/sampler.ts';
import type { Face } from '../mesh/types.ts';
import { parseSide } from '../spline/space/sides.ts';
import { gatherCoefficients, gatherPieces, writeCells } from './batch-cells.ts';
import type { Elements } from './elements.ts';
import { DEGREE, inverseJacobian } from './form.ts';
import { type ElementKernel, kernelFor } from './kernel.ts';
import * as at from './kernel-layout.ts';
import { setRule } from './rule.ts';

export interface Rule {
  /** The number of Gauss points in each direction. */
  readonly points: readonly number[];
  /** Integrates over this side of each element instead of its area. */
  readonly side?: Face;
  /** The highest order of derivatives; 1 by default. */
  readonly derivatives?: 1 | 2;
  /** How many components `interpolate` gives, and how many spare columns there are; none by default. */
  readonly components?: number;
  readonly spare?: number;
  /** How many bytes the caller wants in the kernels' memory; see `reserve`. */
  readonly room?: number;
}

/** The order in which a function's derivatives are listed, in the plane and in a volume. */
export function derivativesIn(dimension: number): string[] {
  const axes = AXES.slice(0, dimension);
  return ['', ...axes, ...axes.flatMap((first, k) => axes.slice(k).map((second) => first + second))];
}

/** Enough points to make a call to the formulas cheap, and few enough for the columns to stay in cache. */
const BATCH_POINTS = at.BATCH_ELEMENTS;
/** For small lists, and for the alignment of larger ones. */
const SPARE_ROOM = 1024;

/**
 * Quadrature on a few Bézier elements at a time, for the functions B/w. Each column holds a number for every point,
 * element after element. A window puts the rule on a part of an element, which is [0, 1] in each direction: it lists
 * the lower ends and then the upper ones, as in s0, t0, s1, t1.
 */
export class ElementBatch {
  /** The elements that are loaded, the points on each, and the points in all. */
  elements: Int32Array = new Int32Array(0);
  readonly points: number;
  count = 0;
  /** The variables of formulas: the point, on a side the outward unit normal, and what `interpolate` gives. */
  readonly columns: Columns;
  /** Quadrature weights, which include the physical measure. */
  readonly weights: Float64Array;
  /** Those of the bare rule on one element. */
  readonly ruleWeights: Float64Array;
  readonly determinant: Float64Array;
  /** The patch's weight function w. */
  readonly w: Float64Array;
  /** The derivatives of the coordinates by each direction of the element. */
  readonly tangents: readonly (readonly Float64Array[])[];
  /** Columns for the caller to fill. */
  readonly spare: readonly Float64Array[];
  /** The result of `integrateForm`, row after row. */
  readonly matrix: Float64Array;
  /** From `tabulateBasis`: for each slot, the function's derivatives at the points of one element. */
  basis: readonly (readonly Float64Array[])[] = [];
  readonly slots: number;
  readonly dimension: number;
  readonly kernel: ElementKernel;
  readonly #data: Elements;
  readonly #side: ReturnType<typeof parseSide> | undefined;
  /** The address of the components' columns, which the spare ones follow. */
  readonly #fields: number;
  /** For each component, its coefficient in each slot of the batch. */
  readonly #coefficients: readonly Float64Array[];
  readonly #slotValues: Float64Array;
  readonly #scratch: readonly Float64Array[];
  readonly #wholeWindow: Float64Array;
  #free = at.LAYOUT_END;

  /** It takes over the kernel of `data.owner`, and so ends the life of that owner's last batch. */
  constructor(data: Elements, { points, side, derivatives = 1, components = 0, spare = 0, room = 0 }: Rule) {
    const { degree, maps } = data;
    const dimension = degree.length;
    const slots = product(degree.map((p) => p + 1));
    const matrix = this.reserve(8 * slots ** 2);
    const slotValues = this.reserve(8 * slots);
    const coefficients = this.reserve(8 * components * at.BATCH_SLOTS);
    this.#fields = this.reserve(components * at.JET + spare * at.COLUMN);
    const kernel = kernelFor(data, this.#free + SPARE_ROOM + 16 * Math.ceil(room / 16));
    kernel.users.set(ElementBatch, this);
    this.dimension = dimension;
    this.slots = slots;
    this.kernel = kernel;
    this.#data = data;
    this.tangents = degree.map((_, direction) =>
      degree.map((_, axis) => kernel.view(at.MAP_X + axis * at.JET + (1 + direction) * at.COLUMN)),
    );
    this.weights = kernel.view(at.WEIGHTS);
    this.ruleWeights = kernel.view(at.RULE_WEIGHTS);
    this.determinant = kernel.view(at.DETERMINANT);
    this.w = maps[0].rational ? kernel.view(at.MAP_W) : kernel.view(at.MAP_W).fill(1);
    this.columns = namedColumns(kernel, data, this.#fields, components);
    this.spare = kernel.columns(this.#fields + components * at.JET, spare);
    this.matrix = kernel.view(matrix, slots ** 2);
    this.#slotValues = kernel.view(slotValues, slots);
    this.#coefficients = kernel.columns(coefficients, components, at.BATCH_SLOTS);
    this.#scratch = kernel.columns(
      at.FUNCTION,
      derivatives === 1 ? 1 + dimension : derivativesIn(dimension).length,
    );

    const on = side && parseSide(side, dimension);
    const sizes = degree.map((_, direction) => (direction === on?.direction ? 1 : points[direction]));
    this.points = product(sizes);
    this.#side = on;
    this.#wholeWindow = Float64Array.from(
      [0, 1].flatMap((end) =>
        degree.map((_, direction) => (direction === on?.direction ? Number(on.upper) : end)),
      ),
    );
    setRule(kernel, sizes, derivatives);
  }

  /** The address of some of the `room` that the rule asked for. A few small lists need none. */
  reserve(bytes: number): number {
    const address = this.#free;
    this.#free += 16 * Math.ceil(bytes / 16);
    return address;
  }

  /** Loads the elements batch after batch, and yields the place in the list at which each batch starts. */
  *over(elements: Int32Array, windows?: Float64Array): Generator<number> {
    const capacity = Math.floor(Math.min(BATCH_POINTS / this.points, at.BATCH_SLOTS / this.slots)) || 1;
    for (let start = 0; start < elements.length; start += capacity) {
      this.load(elements.subarray(start, start + capacity), windows?.subarray(2 * this.dimension * start));
      yield start;
    }
  }

  /** Fills the columns of the map for as many elements as fit in a batch. */
  load(elements: Int32Array, windows?: Float64Array): void {
    const { kernel, points, dimension } = this;
    const data = this.#data;
    const side = this.#side;
    this.elements = elements;
    this.count = elements.length * points;
    writeCells(
      kernel.cells,
      kernel.nets,
      data,
      elements,
      windows ?? this.#wholeWindow,
      windows ? 2 * dimension : 0,
    );
    for (let d = 0; d < dimension; d++)
      gatherPieces(data.pieces[d].piece, data.operator, elements, this.slots, kernel.pieces[d]);
    kernel.exports.mapBatch(elements.length, side ? side.direction : -1, side?.upper ? 1 : -1);
    for (let k = 0; data.mapOf && k < elements.length; k++)
      this.columns[PATCH].fill(data.maps[data.mapOf[elements[k]]].patch + 1, k * points, (k + 1) * points);
  }

  /** Fills the columns of the solution from coefficients, of which each function has `stride`. */
  interpolate(coefficients: Float64Array, stride = this.#coefficients.length, offset = 0): void {
    const { elements, slots } = this;
    const gathered = this.#coefficients;
    for (let c = 0; c < gathered.length; c++)
      gatherCoefficients(
        coefficients,
        stride,
        offset + c,
        this.#data.connectivity,
        elements,
        slots,
        gathered[c],
      );
    if (gathered.length > 0)
      this.kernel.exports.interpolateBatch(
        elements.length,
        gathered.length,
        gathered[0].byteOffset,
        this.#fields,
      );
  }

  /** A function that puts quantities into the spare columns; that of the k-th is `columnOf(k)`, or none if that is negative. */
  sampler(
    graph: GraphData,
    quantities: readonly Quantity[],
    columnOf = (k: number): number => k,
  ): () => void {
    const sample = sampler(graph, quantities, this.kernel.arithmetic);
    const columns = quantities.map((_, k) => this.spare[columnOf(k)]);
    return () => {
      const values = sample(this);
      for (let k = 0; k < values.length; k++) columns[k]?.set(values[k].subarray(0, this.count));
    };
  }

  /** Fills `basis` for the k-th element of the batch, in all slots or in some. */
  tabulateBasis(k: number, slots: Iterable<number> = this.#slotValues.keys()): void {
    const { points } = this;
    const scratch = this.#scratch;
    if (this.basis.length === 0)
      this.basis = Array.from(this.#slotValues, () => scratch.map(() => new Float64Array(points)));
    for (const slot of slots) {
      this.#slotValues.fill(0)[slot] = 1;
      this.kernel.exports.interpolateOn(k, this.#slotValues.byteOffset, at.FUNCTION);
      for (let derivative = 0; derivative < scratch.length; derivative++) {
        const [from, to] = [scratch[derivative], this.basis[slot][derivative]];
        for (let point = 0; point < points; point++) to[point] = from[k * points + point];
      }
    }
  }

  /**
   * Describes a form to the kernels, and returns its address. Each term has the places of its test and trial
   * derivative, up to the first ones, and the spare column of its coefficient.
   */
  kernelForm(terms: readonly { test: number; trial: number; column: number }[], components = [0, 0]): number {
    const size = this.dimension + 1;
    const form = this.kernel.integers(this.reserve(4 * at.FORM_SIZE), at.FORM_SIZE).fill(at.ZEROS);
    for (const { test, trial, column } of terms) form[size * test + trial] = this.spare[column].byteOffset;
    form[at.WITH_VALUES] = Number(terms.some(({ test, trial }) => test === 0 || trial === 0));
    form[at.IS_SYMMETRIC] = Number(
      terms.every(({ test, trial }) => form[size * test + trial] === form[size * trial + test]),
    );
    form.set(components, at.TEST);
    return form.byteOffset;
  }

  /** Fills `matrix` for the k-th element. */
  integrateForm(k: number, form: number): void {
    this.kernel.exports.matrixOn(k, form, this.matrix.byteOffset);
  }

  /** The integral of a spare column times each function on the k-th element. The next call overwrites it. */
  integrateLoad(k: number, column: number): Float64Array {
    this.kernel.exports.loadOn(k, this.spare[column].byteOffset, this.#slotValues.byteOffset);
    return this.#slotValues;
  }

  /** The integral of a column over the k-th element. */
  integrate(k: number, values: Float64Array): number {
    const { weights, points } = this;
    let sum = 0;
    for (let point = k * points; point < (k + 1) * points; point++) sum += weights[point] * values[point];
    return sum;
  }

  /** The measure of the k-th element, or of its side. */
  measure(k: number): number {
    const { weights, points } = this;
    let sum = 0;
    for (let point = k * points; point < (k + 1) * points; point++) sum += weights[point];
    return sum;
  }

  /** The widths of the k-th window in the directions that it spans, as shares of the element's. */
  windowWidths(k: number): number[] {
    const { cells } = this.kernel;
    const widths: number[] = [];
    for (let d = 0, place = at.CELL * k; d < this.dimension; d++, place += at.PLACE) {
      const width = cells[place + at.TO] - cells[place + at.FROM];
      if (width !== 0) widths.push(width);
    }
    return widths;
  }
}

/** The variables of formulas, as views of the kernel's memory. */
function namedColumns(
  kernel: ElementKernel,
  { degree, maps }: Elements,
  fields: number,
  components: number,
): Columns {
  const dimension = degree.length;
  const columns: Record<string, Float64Array> = {
    [PATCH]: kernel.view(at.ELEMENT_NUMBERS).fill(maps[0].patch + 1),
    [DEGREE]: kernel.view(at.ELEMENT_NUMBERS + at.COLUMN).fill(Math.max(...degree)),
  };
  for (let axis = 0; axis < dimension; axis++) {
    columns[AXES[axis]] = kernel.view(at.MAP_X + axis * at.JET);
    columns[NORMALS[axis]] = kernel.view(at.NORMAL + axis * at.COLUMN);
    for (let direction = 0; direction < dimension; direction++)
      columns[inverseJacobian(direction, AXES[axis])] = kernel.view(
        at.INVERSE + (dimension * direction + axis) * at.COLUMN,
      );
  }
  derivativesIn(dimension).forEach((derivative, k) => {
    for (let component = 0; component < components; component++)
      columns[nameOf({ component, derivative })] = kernel.view(fields + component * at.JET + k * at.COLUMN);
  });
  return columns;
}
