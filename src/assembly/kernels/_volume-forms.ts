// Integrals over an element of a volume. For each pair of layers, the sum along r leaves a form in s and t, which the
// kernels of the plane finish.

import { COLUMN, FORM, INVERSE, MAP_W, PLANE, ROW, SCRATCH, WEIGHTS, ZEROS } from '../kernel-layout';
import { layerEnd, layers, layerTable, rowR, rowS } from './_basis';
import { addProducts, fill, planeBytes, setDots, setProducts, setReciprocals, volumeBytes } from './_columns';
import { rational } from './_fields';
import {
  integrateGroups,
  integrateLoadOfGroups,
  SS,
  ST,
  SV,
  TERMS,
  TS,
  TT,
  TV,
  VS,
  VT,
  VV,
  within,
} from './_forms';
import { add, addProduct, both, dot, get, mul, put, splat } from './_vectors';

/** The scratch columns: the form in terms of B and its derivatives by s, t and r, with its weights; and what leads there. */
const LOCAL_FORM = SCRATCH,
  HALF = LOCAL_FORM + 16 * COLUMN,
  SHIFTS = HALF + 4 * COLUMN,
  ONES = SHIFTS + 3 * COLUMN,
  SCALE = ONES + COLUMN;

function coefficient(form: i32, test: i32, trial: i32): i32 {
  return load<i32>(form + 4 * (4 * test + trial));
}

/** The column of the factor on B (0), or on its derivative by s, t or r, in w·φ (0) or w·∂φ by x, y or z; −1 for none. */
function transform(physical: i32, local: i32, first: i32): i32 {
  if (physical === 0) return local === 0 ? ONES : -1;
  if (local === 0) return rational ? SHIFTS + (physical - 1) * COLUMN : -1;
  return INVERSE + (3 * (local - 1) + physical - 1) * COLUMN + first;
}

/** SCALE becomes the quadrature weights over w, and ONES holds 1/w. */
function weighOverW(first: i32): void {
  if (rational) setReciprocals(ONES, MAP_W + first);
  else fill(ONES, 1);
  setProducts(SCALE, WEIGHTS + first, ONES);
}

function pullBack(form: i32, first: i32): void {
  weighOverW(first);
  if (rational) {
    setProducts(SCALE, SCALE, ONES);
    // w·∇φ = ∇B − B·∇w/w
    for (let axis = 0, out = SHIFTS; axis < 3; axis++, out += COLUMN) {
      setDots(out, MAP_W + COLUMN + first, COLUMN, INVERSE + axis * COLUMN + first, 3 * COLUMN);
      for (let k = 0, end = volumeBytes(); k < end; k += 16)
        put(out + k, f64x2.neg(mul(get(out + k), get(ONES + k))));
    }
    fill(ONES, 1);
  }
  for (let k = 0; k < 16; k++) fill(LOCAL_FORM + k * COLUMN, 0);
  for (let test = 0; test < 4; test++) {
    for (let n = 0; n < 4; n++) {
      let isUsed = false;
      for (let trial = 0; trial < 4; trial++) {
        const factor = transform(trial, n, first);
        if (coefficient(form, test, trial) === ZEROS || factor < 0) continue;
        if (isUsed) addProducts(HALF, coefficient(form, test, trial) + first, factor);
        else setProducts(HALF, coefficient(form, test, trial) + first, factor);
        isUsed = true;
      }
      if (!isUsed) continue;
      setProducts(HALF, HALF, SCALE);
      for (let m = 0; m < 4; m++) {
        if (transform(test, m, first) >= 0)
          addProducts(LOCAL_FORM + (4 * m + n) * COLUMN, transform(test, m, first), HALF);
      }
    }
  }
}

function entry(at: i32, test: i32, trial: i32): v128 {
  return get(at + LOCAL_FORM + (4 * test + trial) * COLUMN);
}

/** Fills FORM for the tables in r of two layers. */
function sumAlongR(test: i32, trial: i32, withValues: bool): void {
  const width = rowS,
    plane = planeBytes(),
    depth = rowR;
  for (let i = 0, out = FORM; i < width; i += 16) {
    for (let point = i; point < plane; point += width, out += TERMS) {
      let ss = splat(0),
        st = ss,
        ts = ss,
        tt = ss,
        vs = ss,
        vt = ss,
        sv = ss,
        tv = ss,
        vv = ss;
      for (let k = 0, at = point; k < depth; k += 8, at += plane) {
        const a = both(test + k),
          da = both(test + ROW + k),
          b = both(trial + k),
          db = both(trial + ROW + k);
        const ab = mul(a, b),
          adb = mul(a, db),
          dab = mul(da, b);
        ss = addProduct(ss, ab, entry(at, 1, 1));
        st = addProduct(st, ab, entry(at, 1, 2));
        ts = addProduct(ts, ab, entry(at, 2, 1));
        tt = addProduct(tt, ab, entry(at, 2, 2));
        sv = addProduct(sv, adb, entry(at, 1, 3));
        tv = addProduct(tv, adb, entry(at, 2, 3));
        vs = addProduct(vs, dab, entry(at, 3, 1));
        vt = addProduct(vt, dab, entry(at, 3, 2));
        vv = addProduct(vv, mul(da, db), entry(at, 3, 3));
        if (!withValues) continue;
        sv = addProduct(sv, ab, entry(at, 1, 0));
        tv = addProduct(tv, ab, entry(at, 2, 0));
        vs = addProduct(vs, ab, entry(at, 0, 1));
        vt = addProduct(vt, ab, entry(at, 0, 2));
        vv = add(vv, addProduct(dot(adb, entry(at, 0, 3), dab, entry(at, 3, 0)), ab, entry(at, 0, 0)));
      }
      put(out + SS, within(i, ss));
      put(out + ST, within(i, st));
      put(out + TS, within(i, ts));
      put(out + TT, within(i, tt));
      put(out + VS, within(i, vs));
      put(out + VT, within(i, vt));
      put(out + SV, within(i, sv));
      put(out + TV, within(i, tv));
      put(out + VV, within(i, vv));
    }
  }
}

/** As `integrateForm`. */
export function integrateFormInVolume(
  matrix: i32,
  form: i32,
  first: i32,
  withValues: bool,
  symmetric: bool,
): void {
  pullBack(form, first);
  for (let test = 0, testStart = 0; test < layers; testStart = layerEnd(test++)) {
    const trials = symmetric ? test + 1 : layers;
    for (let trial = 0, start = 0; trial < trials; start = layerEnd(trial++)) {
      sumAlongR(layerTable(test), layerTable(trial), withValues || rational);
      integrateGroups(matrix, testStart, layerEnd(test), start, layerEnd(trial), true, symmetric);
    }
  }
}

/** As `integrateLoad`. */
export function integrateLoadInVolume(first: i32, density: i32): void {
  const plane = planeBytes();
  weighOverW(first);
  setProducts(SCALE, SCALE, density + first);
  for (let layer = 0, start = 0; layer < layers; start = layerEnd(layer++)) {
    for (let n = 0; n < plane; n += 16) {
      let sum = splat(0);
      for (let k = 0, at = SCALE + n; k < rowR; k += 8, at += plane)
        sum = addProduct(sum, get(at), both(layerTable(layer) + k));
      put(PLANE + n, sum);
    }
    integrateLoadOfGroups(start, layerEnd(layer), PLANE);
  }
}
