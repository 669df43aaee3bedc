// Integrals of the functions φ = B/w over an element by sum factorisation: since each B is a product S(s)·T(t), the
// sum over the points is taken first along t, once for each pair of factors T, and then along s.

import {
  COLUMN,
  FORM,
  INVERSE,
  MAP_W,
  PARTIAL_SUMS,
  ROW,
  RULE_S,
  SCRATCH,
  TEST_SUMS,
  WEIGHTS,
} from '../kernel-layout';
import {
  groupEnd,
  groupStart,
  groups,
  groupTable,
  rowS,
  rowT,
  slotOf,
  slots,
  slotValues,
  tableOf,
} from './_basis';
import { planeBytes } from './_columns';
import { rational } from './_fields';
import { add, addProduct, both, dot, get, mul, put, splat, total } from './_vectors';

/** FORM has nine terms for each pair of points. Their names say which derivative of the test and trial B they take. */
export const SS = 0,
  ST = 16,
  TS = 32,
  TT = 48,
  VS = 64,
  VT = 80,
  SV = 96,
  TV = 112,
  VV = 128,
  TERMS = 144;

/** Zero in the lane past the last point of a row. */
export function within(i: i32, value: v128): v128 {
  return v128.and(value, f64x2.gt(get(RULE_S + ROW + i), splat(0)));
}

/** The column of the term with these derivatives of the test and trial function: 0 for none, 1 for x, 2 for y. */
function coefficient(form: i32, test: i32, trial: i32): i32 {
  return load<i32>(form + 4 * (3 * test + trial));
}

/** Writes the form in terms of B and its derivatives by s and t, with the quadrature weights included. */
function pullBack(form: i32, first: i32, withValues: bool): void {
  const xx = coefficient(form, 1, 1),
    xy = coefficient(form, 1, 2),
    yx = coefficient(form, 2, 1),
    yy = coefficient(form, 2, 2);
  const vx = coefficient(form, 0, 1),
    vy = coefficient(form, 0, 2),
    xv = coefficient(form, 1, 0),
    yv = coefficient(form, 2, 0);
  const width = rowS,
    end = first + ((width * rowT) >> 3);
  for (let i = 0, out = FORM; i < width; i += 16) {
    for (let k = first + i; k < end; k += width, out += TERMS) {
      const sx = get(INVERSE + k),
        sy = get(INVERSE + COLUMN + k);
      const tx = get(INVERSE + 2 * COLUMN + k),
        ty = get(INVERSE + 3 * COLUMN + k);
      const inverse = rational ? f64x2.div(splat(1), get(MAP_W + k)) : splat(1);
      const weight = mul(get(WEIGHTS + k), mul(inverse, inverse));
      const kxx = mul(weight, get(xx + k)),
        kxy = mul(weight, get(xy + k));
      const kyx = mul(weight, get(yx + k)),
        kyy = mul(weight, get(yy + k));
      const xs = dot(kxx, sx, kxy, sy),
        ys = dot(kyx, sx, kyy, sy);
      const xt = dot(kxx, tx, kxy, ty),
        yt = dot(kyx, tx, kyy, ty);
      const ss = dot(sx, xs, sy, ys),
        st = dot(sx, xt, sy, yt),
        ts = dot(tx, xs, ty, ys),
        tt = dot(tx, xt, ty, yt);
      put(out + SS, within(i, ss));
      put(out + ST, within(i, st));
      put(out + TS, within(i, ts));
      put(out + TT, within(i, tt));
      if (!withValues) continue;
      // w·∂φ/∂s = ∂B/∂s + ls·B, and alike for t.
      const minus = rational ? f64x2.neg(inverse) : splat(0);
      const ls = mul(get(MAP_W + COLUMN + k), minus),
        lt = mul(get(MAP_W + 2 * COLUMN + k), minus);
      const vs = addProduct(dot(ls, ss, lt, ts), weight, dot(get(vx + k), sx, get(vy + k), sy));
      const vt = addProduct(dot(ls, st, lt, tt), weight, dot(get(vx + k), tx, get(vy + k), ty));
      const sv = mul(weight, dot(get(xv + k), sx, get(yv + k), sy));
      const tv = mul(weight, dot(get(xv + k), tx, get(yv + k), ty));
      const vv = addProduct(dot(add(vs, sv), ls, add(vt, tv), lt), weight, get(coefficient(form, 0, 0) + k));
      put(out + VS, within(i, vs));
      put(out + VT, within(i, vt));
      put(out + SV, within(i, add(sv, dot(ss, ls, st, lt))));
      put(out + TV, within(i, add(tv, dot(ts, ls, tt, lt))));
      put(out + VV, within(i, vv));
    }
  }
}

/** Sums along t for two groups. The four results go with S·S, S·S′, S′·S and S′·S′ of the test and trial function. */
function sumAlongT(test: i32, trial: i32, out: i32, width: i32, height: i32, withValues: bool): void {
  for (let i = 0, at = FORM; i < width; i += 16, out += 64) {
    let plain = splat(0),
      trialSlope = plain,
      testSlope = plain,
      slopes = plain;
    for (let j = 0; j < height; j += 8, at += TERMS) {
      const a = both(test + j),
        da = both(test + ROW + j),
        b = both(trial + j),
        db = both(trial + ROW + j);
      const ab = mul(a, b),
        adb = mul(a, db),
        dab = mul(da, b);
      slopes = addProduct(slopes, ab, get(at + SS));
      testSlope = addProduct(testSlope, adb, get(at + ST));
      trialSlope = addProduct(trialSlope, dab, get(at + TS));
      plain = addProduct(plain, mul(da, db), get(at + TT));
      if (!withValues) continue;
      testSlope = addProduct(testSlope, ab, get(at + SV));
      trialSlope = addProduct(trialSlope, ab, get(at + VS));
      plain = add(plain, addProduct(dot(adb, get(at + VT), dab, get(at + TV)), ab, get(at + VV)));
    }
    put(out, plain);
    put(out + 16, trialSlope);
    put(out + 32, testSlope);
    put(out + 48, slopes);
  }
}

/** Sums along s for a test function and the trial functions from `start` to `end`, which are of one group. */
function sumAlongS(matrix: i32, member: i32, start: i32, end: i32, width: i32, symmetric: bool): void {
  const test = tableOf(member),
    row = slotOf(member),
    size = slots;
  // The first four points stay in registers, and for degrees 2 and 3 there are no others.
  const a0 = get(test),
    da0 = get(test + ROW),
    a1 = get(test + 16),
    da1 = get(test + ROW + 16);
  const value0 = dot(a0, get(PARTIAL_SUMS), da0, get(PARTIAL_SUMS + 32));
  const slope0 = dot(a0, get(PARTIAL_SUMS + 16), da0, get(PARTIAL_SUMS + 48));
  const value1 = dot(a1, get(PARTIAL_SUMS + 64), da1, get(PARTIAL_SUMS + 96));
  const slope1 = dot(a1, get(PARTIAL_SUMS + 80), da1, get(PARTIAL_SUMS + 112));
  for (let i = 32; i < width; i += 16) {
    const a = get(test + i),
      da = get(test + ROW + i),
      sums = PARTIAL_SUMS + 4 * i;
    put(TEST_SUMS + i, dot(a, get(sums), da, get(sums + 32)));
    put(TEST_SUMS + ROW + i, dot(a, get(sums + 16), da, get(sums + 48)));
  }
  for (let other = start; other < end; other++) {
    const trial = tableOf(other),
      column = slotOf(other);
    let sum = add(
      dot(value0, get(trial), slope0, get(trial + ROW)),
      dot(value1, get(trial + 16), slope1, get(trial + ROW + 16)),
    );
    for (let i = 32; i < width; i += 16) {
      sum = add(sum, dot(get(TEST_SUMS + i), get(trial + i), get(TEST_SUMS + ROW + i), get(trial + ROW + i)));
    }
    store<f64>(matrix + 8 * (row * size + column), total(sum));
    if (symmetric) store<f64>(matrix + 8 * (column * size + row), total(sum));
  }
}

/** Fills the entries of a matrix for two ranges of groups, from FORM. If `symmetric`, the second is not the later one. */
export function integrateGroups(
  matrix: i32,
  tests: i32,
  testsEnd: i32,
  trials: i32,
  trialsEnd: i32,
  withValues: bool,
  symmetric: bool,
): void {
  const width = rowS,
    height = rowT;
  // sumAlongS reads the sums of four points, and a rule on a side may have fewer.
  if (width <= 16) memory.fill(PARTIAL_SUMS + 64, 0, 64);
  for (let test = tests, testStart = groupStart(tests); test < testsEnd; testStart = groupEnd(test++)) {
    const last = symmetric ? min(test + 1, trialsEnd) : trialsEnd;
    for (let trial = trials, start = groupStart(trials); trial < last; start = groupEnd(trial++)) {
      sumAlongT(groupTable(test), groupTable(trial), PARTIAL_SUMS, width, height, withValues);
      for (let member = testStart, lastMember = groupEnd(test); member < lastMember; member++) {
        const end = symmetric && trial === test ? member + 1 : groupEnd(trial);
        inline.always(sumAlongS(matrix, member, start, end, width, symmetric));
      }
    }
  }
}

/**
 * The matrix of a form, with a row for each test function. `withValues` says whether a term takes a
 * function without a derivative, and `symmetric` whether the form is.
 */
export function integrateForm(matrix: i32, form: i32, first: i32, withValues: bool, symmetric: bool): void {
  pullBack(form, first, withValues || rational);
  integrateGroups(matrix, 0, groups, 0, groups, withValues || rational, symmetric);
}

/** For the members of some groups, puts in `slotValues` the sum over s and t of B times a column. */
export function integrateLoadOfGroups(from: i32, to: i32, weighted: i32): void {
  const width = rowS,
    height = rowT;
  for (let group = from, member = groupStart(from); group < to; group++) {
    for (let i = 0; i < width; i += 16) {
      let sum = splat(0);
      for (let j = 0, k = weighted + i; j < height; j += 8, k += width)
        sum = addProduct(sum, get(k), both(groupTable(group) + j));
      put(TEST_SUMS + i, within(i, sum));
    }
    for (const end = groupEnd(group); member < end; member++) {
      let sum = splat(0);
      for (let i = 0; i < width; i += 16) sum = addProduct(sum, get(TEST_SUMS + i), get(tableOf(member) + i));
      store<f64>(slotValues + 8 * slotOf(member), total(sum));
    }
  }
}

/** Puts ∫ density·φ of each slot in `slotValues`. */
export function integrateLoad(first: i32, density: i32): void {
  for (let k = first, end = first + planeBytes(); k < end; k += 16) {
    const weighted = mul(get(WEIGHTS + k), get(density + k));
    put(SCRATCH + k - first, rational ? f64x2.div(weighted, get(MAP_W + k)) : weighted);
  }
  integrateLoadOfGroups(0, groups, SCRATCH);
}
