// The patch on the elements of a batch, without loss of digits at any depth.

import {
  AFTER,
  BEFORE,
  COLUMN,
  DETERMINANT,
  EDGES,
  FROM,
  INVERSE,
  IS_AFFINE,
  JET,
  MAP_X,
  MAX_SLOTS,
  NET,
  NET_ADDRESS,
  NORMAL,
  ORIENTATION,
  ORIGIN,
  ROUNDING,
  RULE_POINTS,
  RULE_WEIGHTS,
  SHARE,
  TO,
  WEIGHTS,
} from '../kernel-layout';
import { order } from './_basis';
import { dimension, inDirection, ofCell } from './_cells';
import { fill, volumeBytes } from './_columns';
import { mapElement, netDegreeR, netDegreeS, netDegreeT, placeInSpan, rational } from './_fields';
import { addProduct, get, mul, put, splat } from './_vectors';
import { mapVolume } from './_volume-fields';

/** A net is affine if its control points are within this share of its size from their places in a parallelogram. */
const AFFINE = 4 * f64.EPSILON;

function netDegree(direction: i32): i32 {
  return direction === 0 ? netDegreeS : direction === 1 ? netDegreeT : netDegreeR;
}

function origin(axis: i32): f64 {
  return load<f64>(ORIGIN + 8 * axis);
}

function edge(axis: i32, direction: i32): f64 {
  return load<f64>(EDGES + 8 * (3 * axis + direction));
}

/**
 * Makes NET a net relative to one corner, which has a bit for each direction in which it is the upper end. Control
 * points that coincide with it become exactly zero, so that the Jacobian keeps its digits where it vanishes.
 */
function centreNet(net: i32, corner: i32, rounding: f64): void {
  const n = dimension(),
    stride = 8 * (n + 1);
  let size = 1,
    centre = net;
  for (let direction = 0; direction < n; size *= netDegree(direction++) + 1)
    centre += stride * size * netDegree(direction) * ((corner >> direction) & 1);
  for (let axis = 0; axis < n; axis++) {
    const own = load<f64>(centre + 8 * axis);
    store<f64>(ORIGIN + 8 * axis, abs(own) > rounding ? own : 0);
    for (let k = 0; k < size; k++) {
      const offset = load<f64>(net + stride * k + 8 * axis) - own,
        weight = load<f64>(net + stride * k + 8 * n);
      store<f64>(NET + 8 * (axis * MAX_SLOTS + k), abs(offset) > rounding ? offset * weight : 0);
      store<f64>(NET + 8 * (n * MAX_SLOTS + k), weight);
    }
  }
}

/** Fills EDGES from NET, and tells whether they give all of it. */
function findEdges(): bool {
  const n = dimension();
  for (let axis = 0, net = NET; axis < n; axis++, net += 8 * MAX_SLOTS) {
    let size = 1,
      extent: f64 = 0;
    for (let direction = 0; direction < n; size *= netDegree(direction++) + 1) {
      const own = load<f64>(net + 8 * size * netDegree(direction)) - load<f64>(net);
      store<f64>(EDGES + 8 * (3 * axis + direction), own);
      extent += abs(own);
    }
    for (let k = 1; k < size; k++) {
      let expected = load<f64>(net);
      for (let direction = 0, rest = k; direction < n; rest /= netDegree(direction++) + 1)
        expected += (edge(axis, direction) * (rest % (netDegree(direction) + 1))) / netDegree(direction);
      if (abs(load<f64>(net + 8 * k) - expected) > AFFINE * extent) return false;
    }
  }
  return true;
}

function widthOf(k: i32, direction: i32): f64 {
  return inDirection(k, direction, TO) - inDirection(k, direction, FROM);
}

/** The derivative of a coordinate by a direction on an affine element, both modulo 3. */
function slope(k: i32, axis: i32, direction: i32): f64 {
  axis -= axis > 2 ? 3 : 0;
  direction -= direction > 2 ? 3 : 0;
  return edge(axis, direction) * inDirection(k, direction, SHARE);
}

function cofactor(k: i32, axis: i32, direction: i32): f64 {
  if (dimension() === 2) return (axis === direction ? 1 : -1) * slope(k, 1 - axis, 1 - direction);
  return (
    slope(k, axis + 1, direction + 1) * slope(k, axis + 2, direction + 2) -
    slope(k, axis + 2, direction + 1) * slope(k, axis + 1, direction + 2)
  );
}

/** As `mapElement`, for an affine net. The Jacobian is the very same number at every point. */
function mapAffinely(k: i32, first: i32, corner: i32, share: f64): void {
  const n = dimension(),
    bytes = volumeBytes();
  let determinant: f64 = 0;
  for (let axis = 0; axis < n; axis++) determinant += slope(k, axis, 0) * cofactor(k, axis, 0);
  for (let axis = 0, jet = MAP_X + first; axis < n; axis++, jet += JET) {
    let start: f64 = 0;
    for (let direction = 0; direction < n; direction++) {
      const own = slope(k, axis, direction);
      start +=
        (corner >> direction) & 1
          ? -(edge(axis, direction) * inDirection(k, direction, AFTER) + own * widthOf(k, direction))
          : edge(axis, direction) * inDirection(k, direction, BEFORE);
      fill(jet + (1 + direction) * COLUMN, own);
      fill(INVERSE + (n * direction + axis) * COLUMN + first, cofactor(k, axis, direction) / determinant);
    }
    const s = splat(slope(k, axis, 0) * widthOf(k, 0)),
      t = splat(slope(k, axis, 1) * widthOf(k, 1)),
      r = splat(n === 3 ? slope(k, axis, 2) * widthOf(k, 2) : 0);
    for (let at = 0; at < bytes; at += 16) {
      const plane = addProduct(
        addProduct(splat(start), s, get(RULE_POINTS + at)),
        t,
        get(RULE_POINTS + COLUMN + at),
      );
      put(jet + at, f64x2.add(addProduct(plane, r, get(RULE_POINTS + 2 * COLUMN + at)), splat(origin(axis))));
    }
    for (let term = n + 1; order > 1 && term < ((n + 1) * (n + 2)) >> 1; term++) fill(jet + term * COLUMN, 0);
  }
  fill(DETERMINANT + first, determinant);
  for (let at = 0; at < bytes; at += 16)
    put(WEIGHTS + first + at, mul(get(RULE_WEIGHTS + at), splat(abs(determinant) * share)));
}

function tangent(at: i32, axis: i32, direction: i32): f64 {
  return load<f64>(MAP_X + (axis % dimension()) * JET + (1 + (direction % dimension())) * COLUMN + at);
}

/** Fills the outward unit normals of a side across this direction, and makes the weights those of the side. */
function measureSide(first: i32, direction: i32, outwards: f64, share: f64): void {
  const n = dimension(),
    a = direction + 1,
    b = direction + 2;
  if (n === 2 && direction === 1) outwards = -outwards;
  for (let at = first, end = first + volumeBytes(); at < end; at += 8) {
    let square: f64 = 0;
    for (let axis = 0; axis < n; axis++) {
      // The tangent turned by a right angle, or the cross product of the two tangents.
      const part =
        n === 2
          ? f64(1 - 2 * axis) * tangent(at, axis + 1, a)
          : tangent(at, axis + 1, a) * tangent(at, axis + 2, b) -
            tangent(at, axis + 2, a) * tangent(at, axis + 1, b);
      store<f64>(NORMAL + axis * COLUMN + at, part);
      square += part * part;
    }
    const length = sqrt(square);
    for (let normal = NORMAL + at; normal < NORMAL + n * COLUMN; normal += COLUMN)
      store<f64>(normal, load<f64>(normal) * (outwards / (length > 0 ? length : 1)));
    store<f64>(WEIGHTS + at, load<f64>(RULE_WEIGHTS + at - first) * share * length);
  }
}

/** Fills the columns of the map. With a direction of 0 or more the rule is on a side across it, at the end that `sign` says. */
export function mapBatch(count: i32, across: i32, sign: f64): void {
  const n = dimension();
  let lastNet = 0,
    lastCorner = 0,
    isAffine = false;
  for (let k = 0, first = 0; k < count; k++, first += volumeBytes()) {
    const net = i32(ofCell(k, NET_ADDRESS));
    let corner = 0,
      share: f64 = 1;
    for (let direction = 0; direction < n; direction++) {
      corner |= i32(inDirection(k, direction, AFTER) < inDirection(k, direction, BEFORE)) << direction;
      if (widthOf(k, direction) !== 0) share *= widthOf(k, direction);
    }
    if (net !== lastNet || corner !== lastCorner) {
      centreNet(net, corner, ofCell(k, ROUNDING));
      isAffine = !rational && findEdges();
      lastNet = net;
      lastCorner = corner;
    }
    store<u8>(IS_AFFINE + k, u8(isAffine && share === 1 && across < 0));
    if (isAffine) mapAffinely(k, first, corner, share);
    else {
      for (let d = 0; d < n; d++) {
        const scale = inDirection(k, d, SHARE);
        placeInSpan(d, inDirection(k, d, BEFORE), scale * widthOf(k, d), inDirection(k, d, AFTER), scale);
      }
      if (n === 2) mapElement(first, share, origin(0), origin(1));
      else mapVolume(first, share, origin(0), origin(1), origin(2));
    }
    if (across >= 0) measureSide(first, across, sign * ofCell(k, ORIENTATION), share);
  }
}
