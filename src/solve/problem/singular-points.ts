// The places at which a solution has infinite energy: point loads, point supports and jumps in the boundary values.
// Refining there never lowers the estimate, so it would take every step. With d the distance to the nearest such place,
// the error is therefore measured in the norm ‖√w·∇e‖ with the weight w = min(1, d/R), in which it is finite. Around a
// point of a volume the weight is the square of that. Agnelli, Garau and Morin give the estimator for such a norm:
// each indicator is multiplied by the weight of its element.

import type { Segment } from '../../assembly/form.ts';
import { brief } from '../../base/number-text.ts';
import type { AnyDomain } from '../../domain/domain.ts';
import type { GraphData, NodeId } from '../../formula/graph.ts';
import type { Quantities } from '../../formula/quantities.ts';
import type { Quantity, SamplePoints } from '../../formula/sampler.ts';
import { jumpingCurves } from './jump-curves.ts';
import {
  distance,
  isJump,
  type Limit,
  leastJump,
  limitOf,
  type Point,
  STEPS,
  sampleShares,
  steepestShares,
  touching,
  unusualIntervals,
  valuesOf,
} from './jumps.ts';
import type { Placement } from './placement.ts';
import { pointsOnSide, rangeOf } from './side-points.ts';
import { jumpingEdges } from './singular-edges.ts';

/** R, as a share of the model's size. */
const REACH = 0.25;
const SAMPLES = 256;

export interface SingularPlaces {
  readonly points: readonly Point[];
  /** In a volume, the edges between faces and the curves inside them, as chains of points. */
  readonly edges: readonly (readonly Point[])[];
}

/** Undefined if there are none. */
export function singularPlaces(
  domain: AnyDomain,
  graph: GraphData,
  { boundary, loads, supports }: Placement,
): SingularPlaces | undefined {
  const near = 2 * domain.pointTolerance;
  const points: Point[] = [...loads.filter(({ load }) => load.some(Boolean)), ...supports].map(
    ({ at }) => at,
  );
  const edges: Point[][] = [];
  for (let component = 0; component < boundary[0].condition.values.length; component++) {
    const faces = boundary.flatMap(({ condition: { values }, sides }) => {
      const value = values[component];
      return value ? sides.map((face) => ({ face, value })) : [];
    });
    if (domain.directions === 3) {
      edges.push(...jumpingEdges(domain, graph, faces), ...jumpingCurves(domain, graph, faces));
      continue;
    }
    const traces = faces.map(({ face, value }) => trace(domain, face, graph, value));
    const least = traces.reduce((most, trace) => Math.max(most, trace.least), 0);
    const pairs = traces
      .flatMap(({ inner }) => inner)
      .concat(
        touching(
          traces.flatMap(({ ends }) => ends),
          near,
        ),
      );
    for (const [first, second] of pairs) if (isJump(first, second, least)) points.push(first.at);
  }
  const distinct = <Place>(places: Place[], numbersOf: (place: Place) => Point): Place[] =>
    places.filter(
      (place, k) => places.findIndex((other) => distance(numbersOf(place), numbersOf(other)) <= near) === k,
    );
  if (points.length + edges.length === 0) return undefined;
  return { points: distinct(points, (point) => point), edges: distinct(edges, (chain) => chain.flat()) };
}

/** The limits of a value at the ends of a segment, and on both sides of each place where it may jump; and the least jump that counts. */
function trace(
  domain: AnyDomain,
  segment: Segment,
  graph: GraphData,
  value: Quantity,
): { ends: Limit[]; inner: Limit[][]; least: number } {
  const [from, to] = segment.interval ?? rangeOf(domain, segment);
  const sample = valuesOf(graph, value);
  const pointsAt = (shares: readonly number[]): SamplePoints =>
    pointsOnSide(
      domain,
      segment,
      shares.map((share) => from + share * (to - from)),
    );
  const valuesAt = (shares: readonly number[]): number[] => sample(pointsAt(shares));
  const limit = (share: number, way: number): Limit =>
    limitOf(pointsAt([share]), valuesAt(STEPS.map((step) => Math.min(1, Math.max(0, share + way * step)))));
  const ends = [limit(0, 1), limit(1, -1)];
  const shares = value.constant === undefined ? sampleShares(SAMPLES) : [0.5];
  const values = valuesAt(shares);
  const least = leastJump(domain, segment.patch, sample, values);
  const intervals = unusualIntervals(values, least).map((k) => shares.slice(k, k + 2));
  const inner = steepestShares(intervals, valuesAt).map((share) => [limit(share, -1), limit(share, 1)]);
  return { ends, inner, least };
}

/** The weight w. */
export function weightAround(
  quantities: Quantities,
  { points, edges }: SingularPlaces,
  size: number,
): Quantity {
  const { graph, axes } = quantities;
  const offsetsFrom = (point: Point): NodeId[] =>
    axes.map((axis, k) => graph.subtract(graph.variable(axis), graph.constant(point[k])));
  const offsetsFromPiece = (start: Point, end: Point): NodeId[] => {
    const offsets = offsetsFrom(start);
    const along = end.map((value, k) => graph.constant(value - start[k]));
    const share = graph.divide(graph.dot(offsets, along), graph.constant(distance(start, end) ** 2 || 1));
    const foot = graph.apply('min', graph.one, graph.apply('max', graph.zero, share));
    return offsets.map((offset, k) => graph.subtract(offset, graph.multiply(foot, along[k])));
  };
  const reach = graph.constant((REACH * size) ** 2);
  const weight = (places: readonly NodeId[][], power: number): NodeId => {
    const nearest = places.reduce(
      (least, offsets) => graph.apply('min', least, graph.dot(offsets, offsets)),
      reach,
    );
    return graph.power(graph.divide(nearest, reach), graph.constant(power / 2));
  };
  const pieces = edges.flatMap((chain) => chain.slice(1).map((end, k) => offsetsFromPiece(chain[k], end)));
  return quantities.combine(
    graph.multiply(weight(points.map(offsetsFrom), axes.length - 1), weight(pieces, 1)),
    [],
  );
}

export function noteOnWeight({ points, edges }: SingularPlaces, size: number): string {
  const name = (point: Point): string => `(${point.map((value) => brief(value)).join(', ')})`;
  const shown = points.slice(0, 4).map(name);
  const more = points.length > shown.length ? ` and ${points.length - shown.length} more points` : '';
  const places = [
    ...(points.length > 0 ? [`at ${shown.join(', ')}${more}`] : []),
    ...(edges.length > 0
      ? [
          `along ${edges.length > 1 ? `${edges.length} lines, such as that` : 'the line'} from ${name(edges[0][0])}`,
        ]
      : []),
  ];
  const square = points[0]?.length === 3 ? ' (squared for a point)' : '';
  return (
    `A point load, a point support or a jump in the boundary values gives infinite energy ${places.join(' and ')}. ` +
    `The estimate therefore weighs the squared error by the distance to the nearest of them, over ${brief(REACH * size)}, up to 1${square}. ` +
    'Values at those points themselves need not converge.'
  );
}
