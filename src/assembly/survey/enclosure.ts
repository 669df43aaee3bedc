// Where a box of a patch lies in space. A rational Bézier net holds its piece of the patch in its convex hull, so the
// net of the box, from de Casteljau's algorithm, bounds the coordinates. On a curve, its legs bound the tangent.

import type { PatchMap } from '../../domain/patch-map.ts';

/** The lower ends in each direction, then the upper ones. A box may be flat, or a point. */
export type IndexBox = readonly number[];

export interface Enclosure {
  /** The lower bounds of the coordinates, then the upper ones. */
  readonly bounds: number[];
  /** About how long the box is in each direction. */
  readonly lengths: number[];
  /** On a curve in the plane, the bounds of the unit tangent. */
  readonly tangent: number[];
}

/** The bounds of nothing, by dimension. */
const EMPTY = [0, 1, 2, 3].map((n) =>
  Array.from({ length: 2 * n }, (_, k) => (k < n ? Infinity : -Infinity)),
);

let scratch = new Float64Array(0);
/** For each direction: the first knot span of a box, their number, and the one at hand. */
const [first, counts, offsets] = [0, 0, 0].map(() => new Int32Array(3));
/** The shares of their spans at which it starts and ends. */
const [from, to] = [0, 0].map(() => new Float64Array(3));

/** Encloses the box `moved`, which is `box` with its faces shifted so little that the same knot spans serve. */
export function enclose(map: PatchMap, box: IndexBox, moved: IndexBox = box): Enclosure {
  const { degree, nets, placements, rational } = map;
  const n = degree.length;
  const bounds = EMPTY[n].slice();
  const tangent = EMPTY[n].slice();
  const lengths = [];
  let size = n + 1;
  let spans = 1;
  for (let d = 0; d < n; d++) {
    const { span, before, share } = placements[d];
    const low = Math.min(Math.floor(box[d]), span.length - 1);
    const high = Math.max(Math.ceil(box[n + d]) - 1, low);
    first[d] = span[low];
    counts[d] = span[high] - span[low] + 1;
    from[d] = before[low] + share[low] * (moved[d] - low);
    to[d] = before[high] + share[high] * (moved[n + d] - high);
    lengths.push(0);
    size *= degree[d] + 1;
    spans *= counts[d];
  }
  if (scratch.length < size) scratch = new Float64Array(size);
  const net = scratch;
  const isCurve = n === 2 && (box[0] === box[2] || box[1] === box[3]);
  for (let number = 0; number < spans; number++) {
    let start = 0;
    for (let d = 0, rest = number, stride = size; d < n; stride *= map.spans[d++]) {
      offsets[d] = rest % counts[d];
      rest = (rest - offsets[d]) / counts[d];
      start += stride * (first[d] + offsets[d]);
    }
    net.set(nets.subarray(start, start + size));
    for (let k = 0; rational && k < size; k += n + 1)
      for (let axis = 0; axis < n; axis++) net[k + axis] *= net[k + n];
    for (let d = 0, stride = n + 1; d < n; stride *= degree[d++] + 1)
      restrict(
        net,
        size,
        stride,
        degree[d],
        offsets[d] === 0 ? from[d] : 0,
        offsets[d] === counts[d] - 1 ? to[d] : 1,
      );
    for (let k = 0; k < size; k += n + 1) {
      for (let axis = 0; axis < n; axis++) {
        net[k + axis] /= net[k + n];
        widen(bounds, axis, net[k + axis]);
      }
    }
    for (let d = 0, stride = n + 1; d < n; stride *= degree[d++] + 1) {
      if (box[d] === box[n + d]) continue;
      const rows = size / (n + 1) / (degree[d] + 1);
      const total = addLegs(net, size, n, stride, degree[d], isCurve ? tangent : undefined);
      lengths[d] += (total * counts[d]) / (rows * spans);
    }
  }
  return { bounds, lengths, tangent };
}

function widen(bounds: number[], axis: number, value: number): void {
  const upper = axis + bounds.length / 2;
  if (value < bounds[axis]) bounds[axis] = value;
  if (value > bounds[upper]) bounds[upper] = value;
}

/** Replaces each row of the net along one direction by that of the part from `from` to `to`. */
function restrict(
  net: Float64Array,
  size: number,
  stride: number,
  degree: number,
  from: number,
  to: number,
): void {
  const share = to === 0 ? 0 : from / to;
  for (let block = 0; block < size; block += stride * (degree + 1)) {
    for (let row = block; row < block + stride; row++) {
      const last = row + stride * degree;
      for (let round = 0; round < degree; round++)
        for (let k = last; k > row + stride * round; k -= stride)
          net[k] = net[k - stride] + to * (net[k] - net[k - stride]);
      for (let round = 0; round < degree; round++)
        for (let k = row; k < last - stride * round; k += stride)
          net[k] += share * (net[k + stride] - net[k]);
    }
  }
}

/** The total length of the legs along one direction. Their unit vectors widen `tangent`. */
function addLegs(
  net: Float64Array,
  size: number,
  n: number,
  stride: number,
  degree: number,
  tangent?: number[],
): number {
  let total = 0;
  for (let block = 0; block < size; block += stride * (degree + 1)) {
    for (let k = block; k < block + stride * degree; k += n + 1) {
      let square = 0;
      for (let axis = 0; axis < n; axis++) square += (net[k + stride + axis] - net[k + axis]) ** 2;
      const length = Math.sqrt(square);
      total += length;
      for (let axis = 0; tangent && axis < n; axis++)
        widen(tangent, axis, (net[k + stride + axis] - net[k + axis]) / length);
    }
  }
  return total;
}

/** The bounds of the outward unit normal over a box on a side. On a face of a volume, they say nothing. */
export function encloseNormal(map: PatchMap, box: IndexBox, { tangent }: Enclosure): number[] {
  const n = map.degree.length;
  if (n > 2 || !(tangent[0] <= tangent[2])) return new Array<number>(2 * n).fill(-1).fill(1, n);
  const across = box[0] === box[2] ? 0 : 1;
  const sign = map.orientation * (box[across] > 0 === (across === 0) ? 1 : -1);
  // Between two legs, the unit vector bulges beyond their chord.
  const bulge = ((tangent[2] - tangent[0]) ** 2 + (tangent[3] - tangent[1]) ** 2) / 4;
  const [x, y] = [1, 0].map((axis) =>
    [tangent[axis], tangent[axis + 2]].map((value) => (axis === 1 ? sign : -sign) * value),
  );
  return [Math.min(...x) - bulge, Math.min(...y) - bulge, Math.max(...x) + bulge, Math.max(...y) + bulge];
}
