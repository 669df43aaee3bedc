// The map and fields at the points of an element. `first` is the offset of its first point within a column.

import {
  COLUMN,
  DETERMINANT,
  GROUP_TABLES,
  INVERSE,
  LOCAL_FIELD,
  MAP_W,
  MAP_X,
  MAP_Y,
  MAX_SLOTS,
  NET,
  NET_ROW_TABLES,
  NET_TABLES_R,
  NET_TABLES_S,
  NET_TABLES_T,
  PARTIAL_SUMS,
  ROW,
  RULE_R,
  RULE_S,
  RULE_T,
  RULE_WEIGHTS,
  TABLE,
  WEIGHTS,
} from '../kernel-layout';
import {
  groupEnd,
  groupStart,
  groups,
  order,
  rowR,
  rowS,
  rowT,
  slotOf,
  slotValues,
  tableOf,
  tabulateBernstein,
} from './_basis';
import { planeBytes } from './_columns';
import { add, addProduct, both, dot, get, mul, put, splat, sub } from './_vectors';

export let rational = false;
export let netDegreeS = 0;
export let netDegreeT = 0;
export let netDegreeR = 0;

export function netLayerBytes(): i32 {
  return 8 * (netDegreeS + 1) * (netDegreeT + 1);
}

export function setPatch(isRational: bool, p: i32, q: i32, r: i32): void {
  netDegreeR = r;
  netDegreeS = p;
  netDegreeT = q;
  rational = isRational;
  for (let b = 0; b <= q; b++) store<i32>(NET_ROW_TABLES + 4 * b, NET_TABLES_T + b * TABLE);
}

/** Places the rule within the knot span in one direction; see `tabulateBernstein`. */
export function placeInSpan(direction: i32, before: f64, width: f64, after: f64, scale: f64): void {
  if (direction === 0) tabulateBernstein(NET_TABLES_S, netDegreeS, RULE_S, rowS, before, width, after, scale);
  else if (direction === 1)
    tabulateBernstein(NET_TABLES_T, netDegreeT, RULE_T, rowT, before, width, after, scale);
  else tabulateBernstein(NET_TABLES_R, netDegreeR, RULE_R, rowR, before, width, after, scale);
}

/** Multiplies each of `count` tables in PARTIAL_SUMS by a table in t from a list of addresses, and sums them into a jet. */
function sumOverGroups(jet: i32, tablesT: i32, count: i32): void {
  const width = rowS,
    height = rowT,
    end = count * TABLE,
    withSecond = order > 1;
  for (let j = 0, row = jet; j < height; j += 8, row += width) {
    for (let i = 0; i < width; i += 16) {
      let value = splat(0),
        ds = value,
        dt = value,
        dss = value,
        dst = value,
        dtt = value;
      for (let k = 0, next = tablesT; k < end; k += TABLE, next += 4) {
        const inT = load<i32>(next) + j;
        const s0 = get(PARTIAL_SUMS + k + i),
          s1 = get(PARTIAL_SUMS + ROW + k + i);
        const t0 = both(inT),
          t1 = both(inT + ROW);
        value = addProduct(value, s0, t0);
        ds = addProduct(ds, s1, t0);
        dt = addProduct(dt, s0, t1);
        if (!withSecond) continue;
        dss = addProduct(dss, get(PARTIAL_SUMS + 2 * ROW + k + i), t0);
        dst = addProduct(dst, s1, t1);
        dtt = addProduct(dtt, s0, both(inT + 2 * ROW));
      }
      put(row + i, value);
      put(row + i + COLUMN, ds);
      put(row + i + 2 * COLUMN, dt);
      if (!withSecond) continue;
      put(row + i + 3 * COLUMN, dss);
      put(row + i + 4 * COLUMN, dst);
      put(row + i + 5 * COLUMN, dtt);
    }
  }
}

export function interpolateNet(net: i32, jet: i32): void {
  const width = rowS,
    p = netDegreeS;
  for (let b = 0; b <= netDegreeT; b++, net += 8 * (p + 1)) {
    for (let i = 0; i < width; i += 16) {
      let value = splat(0),
        slope = value,
        curvature = value;
      for (let a = 0, at = NET_TABLES_S + i; a <= p; a++, at += TABLE) {
        const coefficient = both(net + 8 * a);
        value = addProduct(value, coefficient, get(at));
        slope = addProduct(slope, coefficient, get(at + ROW));
        curvature = addProduct(curvature, coefficient, get(at + 2 * ROW));
      }
      putPartialSums(b * TABLE + i, value, slope, curvature);
    }
  }
  sumOverGroups(jet, NET_ROW_TABLES, netDegreeT + 1);
}

function putPartialSums(at: i32, value: v128, slope: v128, curvature: v128): void {
  put(PARTIAL_SUMS + at, value);
  put(PARTIAL_SUMS + ROW + at, slope);
  put(PARTIAL_SUMS + 2 * ROW + at, curvature);
}

/** The quotient rule: divides a jet by the weight function. */
function divideByWeight(jet: i32, first: i32): void {
  for (let k = first, end = first + planeBytes(); k < end; k += 16) {
    const at = jet + k,
      w = MAP_W + k;
    const inverse = f64x2.div(splat(1), get(w)),
      ws = get(w + COLUMN),
      wt = get(w + 2 * COLUMN);
    const value = mul(get(at), inverse);
    const ds = mul(sub(get(at + COLUMN), mul(ws, value)), inverse);
    const dt = mul(sub(get(at + 2 * COLUMN), mul(wt, value)), inverse);
    put(at, value);
    put(at + COLUMN, ds);
    put(at + 2 * COLUMN, dt);
    if (order < 2) continue;
    put(
      at + 3 * COLUMN,
      mul(sub(get(at + 3 * COLUMN), dot(add(ws, ws), ds, get(w + 3 * COLUMN), value)), inverse),
    );
    put(
      at + 4 * COLUMN,
      mul(sub(get(at + 4 * COLUMN), addProduct(dot(ws, dt, wt, ds), get(w + 4 * COLUMN), value)), inverse),
    );
    put(
      at + 5 * COLUMN,
      mul(sub(get(at + 5 * COLUMN), dot(add(wt, wt), dt, get(w + 5 * COLUMN), value)), inverse),
    );
  }
}

/** Fills the columns of the map from NET, which is relative to (x, y). The rule covers this share of the element. */
export function mapElement(first: i32, share: f64, x: f64, y: f64): void {
  interpolateNet(NET, MAP_X + first);
  interpolateNet(NET + 8 * MAX_SLOTS, MAP_Y + first);
  if (rational) {
    interpolateNet(NET + 16 * MAX_SLOTS, MAP_W + first);
    divideByWeight(MAP_X, first);
    divideByWeight(MAP_Y, first);
  }
  for (let k = first, end = first + planeBytes(); k < end; k += 16) {
    put(MAP_X + k, add(get(MAP_X + k), splat(x)));
    put(MAP_Y + k, add(get(MAP_Y + k), splat(y)));
    const xs = get(MAP_X + COLUMN + k),
      xt = get(MAP_X + 2 * COLUMN + k);
    const ys = get(MAP_Y + COLUMN + k),
      yt = get(MAP_Y + 2 * COLUMN + k);
    const determinant = sub(mul(xs, yt), mul(xt, ys));
    // Where the map is singular there is no area, and an inverse of zero keeps every product finite.
    const inverse = v128.and(f64x2.div(splat(1), determinant), f64x2.ne(determinant, splat(0)));
    put(INVERSE + k, mul(yt, inverse));
    put(INVERSE + COLUMN + k, mul(f64x2.neg(xt), inverse));
    put(INVERSE + 2 * COLUMN + k, mul(f64x2.neg(ys), inverse));
    put(INVERSE + 3 * COLUMN + k, mul(xs, inverse));
    put(DETERMINANT + k, determinant);
    put(WEIGHTS + k, mul(f64x2.abs(determinant), mul(get(RULE_WEIGHTS + k - first), splat(share))));
  }
}

/** The chain rule: derivatives by x and y from those by s and t. */
function pushForward(local: i32, physical: i32, first: i32): void {
  for (let k = first, end = first + planeBytes(); k < end; k += 16) {
    const sx = get(INVERSE + k),
      sy = get(INVERSE + COLUMN + k);
    const tx = get(INVERSE + 2 * COLUMN + k),
      ty = get(INVERSE + 3 * COLUMN + k);
    const ds = get(local + COLUMN + k),
      dt = get(local + 2 * COLUMN + k);
    const dx = dot(ds, sx, dt, tx),
      dy = dot(ds, sy, dt, ty);
    put(physical + k, get(local + k));
    put(physical + COLUMN + k, dx);
    put(physical + 2 * COLUMN + k, dy);
    if (order < 2) continue;
    const dss = withoutCurvature(local, 3 * COLUMN + k, dx, dy);
    const dst = withoutCurvature(local, 4 * COLUMN + k, dx, dy);
    const dtt = withoutCurvature(local, 5 * COLUMN + k, dx, dy);
    const dsx = dot(dss, sx, dst, tx),
      dtx = dot(dst, sx, dtt, tx);
    put(physical + 3 * COLUMN + k, dot(dsx, sx, dtx, tx));
    put(physical + 4 * COLUMN + k, dot(dsx, sy, dtx, ty));
    put(physical + 5 * COLUMN + k, dot(dot(dss, sy, dst, ty), sy, dot(dst, sy, dtt, ty), ty));
  }
}

function withoutCurvature(local: i32, at: i32, dx: v128, dy: v128): v128 {
  return sub(get(local + at), dot(dx, get(MAP_X + at), dy, get(MAP_Y + at)));
}

/** The jet in s and t of the functions of some groups, with their coefficients in `slotValues`. */
export function interpolateGroups(from: i32, to: i32, jet: i32): void {
  const width = rowS;
  for (let group = from, start = groupStart(from); group < to; start = groupEnd(group++)) {
    for (let i = 0, end = groupEnd(group); i < width; i += 16) {
      let value = splat(0),
        slope = value,
        curvature = value;
      for (let member = start; member < end; member++) {
        const coefficient = both(slotValues + 8 * slotOf(member)),
          at = tableOf(member) + i;
        value = addProduct(value, coefficient, get(at));
        slope = addProduct(slope, coefficient, get(at + ROW));
        curvature = addProduct(curvature, coefficient, get(at + 2 * ROW));
      }
      putPartialSums((group - from) * TABLE + i, value, slope, curvature);
    }
  }
  sumOverGroups(jet, GROUP_TABLES + 4 * from, to - from);
}

/** Fills the columns at `jet` with the field whose coefficients are in `slotValues`. */
export function interpolateField(first: i32, jet: i32): void {
  interpolateGroups(0, groups, LOCAL_FIELD + first);
  if (rational) divideByWeight(LOCAL_FIELD, first);
  pushForward(LOCAL_FIELD, jet, first);
}
