import { TsplineError } from '../../base/error.ts';
import type { Dimensions } from '../../mesh/dimensions.ts';
import { interleavePoints } from '../../mesh/select/location.ts';
import { BaseSpace, checkIndex, expectSpace } from './base-space.ts';
import { addBernsteinForm } from './extraction.ts';
import { PointBasis } from './point-basis.ts';
import { checkNested, transferCoefficients } from './transfer.ts';
import { allocateValues, divideByWeight, type EvaluateOptions, termCount, type Values } from './values.ts';

export interface FieldOptions {
  /** How many values the field has at a point: 1 (the default) for a scalar, 3 for a surface in space. */
  readonly components?: number;
  /** If true, each function's coefficients are its values times its weight, followed by the weight. */
  readonly rational?: boolean;
}

/** Weights that differ by less than this share count as one weight function, rounded in two ways. */
const SAME_WEIGHT = 1e-12;

/** What the fields on surfaces and in volumes have in common. */
export abstract class BaseField<
  D extends Dimensions = Dimensions,
  V extends Values = Values,
  S extends BaseSpace<D, V> = BaseSpace<D, V>,
> {
  readonly space: S;
  /** `stride` numbers for each function of the space. */
  readonly coefficients: Float64Array;
  readonly components: number;
  readonly rational: boolean;
  /** The number of components, plus one for the weight of a rational field. */
  readonly stride: number;

  protected constructor(space: S, coefficients: ArrayLike<number>, options: FieldOptions, dimension: number) {
    expectSpace(space, dimension);
    this.space = space;
    this.coefficients = coefficients instanceof Float64Array ? coefficients : Float64Array.from(coefficients);
    this.components = options.components ?? 1;
    this.rational = options.rational ?? false;
    this.stride = this.components + (this.rational ? 1 : 0);
    checkField(this);
  }

  /** A field of the same class and with the same components. */
  protected abstract like(space: S, coefficients: Float64Array): BaseField<D, V, S>;

  /** The field at points given in parameters, with `components` numbers a point. Throws for a point outside. */
  evaluate(points: D['points'], options: EvaluateOptions = {}): V {
    const { coefficients, components, stride } = this;
    const { connectivity, functionsPerElement: count } = this.space;
    const dimension = this.space.degree.length;
    const coordinates = interleavePoints(points, dimension);
    const terms = termCount(options, dimension);
    const [values, list] = allocateValues<V>(terms, (coordinates.length / dimension) * components, dimension);
    const basis = new PointBasis(this.space, terms);
    const sums = new Float64Array(terms * stride);
    for (let k = 0; dimension * k < coordinates.length; k++) {
      const first = basis.moveToPoint(coordinates, k);
      for (let term = 0; term < terms; term++) {
        for (let c = 0; c < stride; c++) {
          let sum = 0;
          for (let slot = 0; slot < count; slot++) {
            sum += basis.values[term * count + slot] * coefficients[connectivity[first + slot] * stride + c];
          }
          sums[term * stride + c] = sum;
        }
      }
      if (this.rational) divideByWeight(sums, terms, stride, dimension);
      for (let term = 0; term < terms; term++) {
        for (let c = 0; c < components; c++) list[term][k * components + c] = sums[term * stride + c];
      }
    }
    return values;
  }

  /** The same field, exactly, on a finer mesh. */
  transferTo(target: S | S['mesh']): this {
    if (target === this.space) return this;
    const space = (target instanceof BaseSpace ? target : this.space.on(target)) as S;
    checkNested(this.space, space);
    return this.like(space, transferCoefficients(this.space, space, this.coefficients, this.stride)) as this;
  }

  /** This field plus `factor` times another, exactly, on the overlay of their meshes. Weights must agree. */
  add(other: BaseField<D, V, S>, factor = 1): this {
    if (other.components !== this.components || other.rational !== this.rational) {
      throw new TsplineError('input', `A ${describe(this)} and a ${describe(other)} cannot be combined.`);
    }
    const space = commonSpace(this.space, other.space);
    const sum = this.transferTo(space).coefficients.slice();
    const { coefficients } = other.transferTo(space);
    for (let k = 0; k < sum.length; k++) {
      if (k % this.stride < this.components) sum[k] += factor * coefficients[k];
      else if (Math.abs(sum[k] - coefficients[k]) > SAME_WEIGHT * sum[k]) {
        throw new TsplineError(
          'input',
          'Rational fields can be combined only if their weight functions agree.',
        );
      }
    }
    return this.like(space, sum) as this;
  }

  /**
   * The largest difference between the control values of two fields on their overlay. No component differs
   * by more at any point, and it is zero only for equal fields.
   */
  distanceTo(other: BaseField<D, V, S>): number {
    const { coefficients, components, stride, rational } = this.add(other, -1);
    let distance = 0;
    for (let first = 0; first < coefficients.length; first += stride) {
      const weight = rational ? coefficients[first + components] : 1;
      for (let c = 0; c < components; c++)
        distance = Math.max(distance, Math.abs(coefficients[first + c]) / weight);
    }
    return distance;
  }

  /** The field's Bernstein coefficients on a Bézier element, u fastest, `stride` numbers each. */
  bezierCoefficients(
    element: number,
    out: Float64Array = new Float64Array(this.space.functionsPerElement * this.stride),
  ): Float64Array {
    const { space, coefficients, stride } = this;
    checkIndex(element, space.bezier.size, 'Bézier element');
    const count = space.functionsPerElement;
    if (out.length < count * stride)
      throw new TsplineError('input', `out holds ${out.length} numbers. Give it room for ${count * stride}.`);
    const firstEntry = space.extraction.operator[element] * count;
    out.fill(0, 0, count * stride);
    for (let slot = 0; slot < count; slot++) {
      const first = space.connectivity[element * count + slot] * stride;
      for (let c = 0; c < stride; c++)
        addBernsteinForm(space.pieces, firstEntry + slot, coefficients[first + c], out, c, stride);
    }
    return out;
  }
}

function commonSpace<S extends BaseSpace>(first: S, second: S): S {
  if (first === second) return first;
  const mesh = first.mesh.overlay(second.mesh);
  return [first, second].find((space) => space.mesh.size === mesh.size) ?? (first.on(mesh) as S);
}

function describe({ rational, components }: BaseField): string {
  return `${rational ? 'rational' : 'polynomial'} field with ${components} component${components > 1 ? 's' : ''}`;
}

function checkField({ space, coefficients, components, rational, stride }: BaseField): void {
  if (!Number.isInteger(components) || components < 1) {
    throw new TsplineError('input', `components must be a whole number from 1 up, not ${components}.`, {
      key: 'components',
    });
  }
  if (coefficients.length !== space.size * stride) {
    throw new TsplineError(
      'input',
      `The field needs ${space.size * stride} coefficients, ${stride} for each of ${space.size} functions, but has ${coefficients.length}.`,
    );
  }
  for (let k = 0; k < coefficients.length; k++) {
    if (Number.isFinite(coefficients[k])) continue;
    throw new TsplineError('input', `Coefficient ${k} is ${coefficients[k]}. Every one must be finite.`);
  }
  for (let f = 0; rational && f < space.size; f++) {
    const weight = coefficients[f * stride + components];
    if (weight <= 0)
      throw new TsplineError('input', `Function ${f} has the weight ${weight}. It must be positive.`);
  }
}
