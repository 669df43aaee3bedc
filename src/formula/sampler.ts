import { badInput } from '../base/checks.ts';
import { type Arithmetic, type Columns, Evaluator } from './evaluator.ts';
import { AXES, type GraphData, type NodeId } from './graph.ts';

/** An open interval in which a value must lie, and how a message says that. */
export interface Range {
  readonly above: number;
  readonly below: number;
  readonly text: string;
}

export const FINITE: Range = { above: -Infinity, below: Infinity, text: 'finite' };
export const POSITIVE: Range = { above: 0, below: Infinity, text: 'positive and finite' };

/** A formula of a problem, with what is needed to refuse a bad value of it. */
export interface Quantity {
  readonly node: NodeId;
  /** Its value, if that is the same everywhere. It has been checked. */
  readonly constant: number | undefined;
  /** The key of the problem that it comes from. */
  readonly key: string;
  /** What a message calls it. */
  readonly label: string;
  /** Without one, it is not checked. */
  readonly range?: Range;
  /** Quantities that it is derived from, which must lie in their own ranges wherever it is evaluated. */
  readonly requires: readonly Quantity[];
}

/** Some points, with the value of each variable at them. */
export interface SamplePoints {
  readonly count: number;
  readonly columns: Columns;
}

/** Throws unless a quantity may take this value. */
export function checkValue({ key, label, range }: Quantity, value: number, point?: readonly number[]): void {
  if (!range || (value > range.above && value < range.below)) return;
  const short = (number: number): number => Number(number.toPrecision(6));
  const found = Number.isNaN(value) ? 'not a number (NaN)' : point ? short(value) : value;
  const where = point
    ? ` at (${AXES.slice(0, point.length).join(', ')}) = (${point.map(short).join(', ')})`
    : '';
  const remedy = Number.isFinite(value)
    ? undefined
    : 'Look for a division by zero, or a root, power or logarithm of a negative number.';
  throw badInput(key, `${key}: ${label} is ${found}${where}, but must be ${range.text}.`, remedy);
}

/**
 * A function that evaluates quantities together, and refuses any value that is out of its range. It gives an array
 * for each, which the next call overwrites and the caller must not change.
 */
export function sampler(
  graph: GraphData,
  quantities: readonly Quantity[],
  arithmetic?: Arithmetic,
): (points: SamplePoints) => Float64Array[] {
  const checked = [...new Set(quantities.flatMap((quantity) => [...quantity.requires, quantity]))]
    .filter(({ constant, range }) => constant === undefined && range)
    .sort((a, b) => a.requires.length - b.requires.length);
  const nodes = [...checked, ...quantities].map(({ node }) => node);
  const evaluator = new Evaluator(graph, nodes, arithmetic);
  return ({ count, columns }) => {
    const results = evaluator.evaluate(count, columns);
    for (let place = 0; place < checked.length; place++) {
      const k = firstOutside(results[place], count, checked[place].range as Range);
      if (k >= 0)
        checkValue(
          checked[place],
          results[place][k],
          AXES.flatMap((axis) => columns[axis]?.[k] ?? []),
        );
    }
    return results.slice(checked.length);
  };
}

function firstOutside(values: Float64Array, count: number, { above, below }: Range): number {
  for (let k = 0; k < count; k++) if (!(values[k] > above && values[k] < below)) return k;
  return -1;
}

/** The variables that say how far `insetPoints` has moved a point. */
export const INSET_SHIFTS = AXES.map((axis) => `shift ${axis}`);
const INSET = 1e-7;

/**
 * A material may jump along an edge. So it is read a little way inside the element, along the vectors `inwards`
 * times `sign`, and `Quantities.fromInside` extrapolates it back.
 */
export function insetPoints(
  { count, columns }: SamplePoints,
  inwards: readonly Float64Array[],
  sign = 1,
): SamplePoints {
  const moved = { ...columns };
  inwards.forEach((vector, axis) => {
    const [shift, point] = [new Float64Array(count), columns[AXES[axis]].slice(0, count)];
    for (let k = 0; k < count; k++) {
      shift[k] = sign * INSET * vector[k];
      point[k] += shift[k];
    }
    moved[AXES[axis]] = point;
    moved[INSET_SHIFTS[axis]] = shift;
  });
  return { count, columns: moved };
}
