// Element matrices and loads of a batch.
//
// On an affine element with constant coefficients, the matrix follows from a few numbers: the operator, the Jacobian
// and the coefficients. Refinement makes many elements that agree in these, so such matrices are kept under that key.
// A kept matrix has the very bits that integrating again would give, so no result depends on what is kept.

import {
  BATCH_SLOTS,
  COLUMN,
  DETERMINANT,
  FORM_SIZE,
  INVERSE,
  IS_AFFINE,
  IS_SYMMETRIC,
  KEPT,
  KEPT_BYTES,
  KEPT_COUNT,
  KEY,
  KEYS,
  OPERATOR,
  PLACES,
  TEST,
  TRIAL,
  WITH_VALUES,
  ZEROS,
} from '../kernel-layout';
import { slots } from './_basis';
import { loadOn } from './_batch';
import { choose, dimension, ofCell } from './_cells';
import { volumeBytes } from './_columns';
import { integrateForm } from './_forms';
import { integrateFormInVolume } from './_volume-forms';

/** Where the key of the current matrix is put together. */
const OWN_KEY = KEYS + KEPT_COUNT * KEY;

/** How many matrices can be kept. */
let room = 0;

function ofForm(form: i32, field: i32): i32 {
  return load<i32>(form + 4 * field);
}

/** Must be called when the rule or the space has changed. */
export function forgetMatrices(): void {
  room = min(KEPT_COUNT, KEPT_BYTES / (8 * slots * slots));
  for (let n = 0; n < room; n++) store<f64>(KEYS + n * KEY, -1);
}

/** Puts the matrix of a form on the k-th element at `out`. */
export function matrixOn(k: i32, form: i32, out: i32): void {
  const first = k * volumeBytes(),
    withValues = ofForm(form, WITH_VALUES) !== 0,
    symmetric = ofForm(form, IS_SYMMETRIC) !== 0;
  choose(k);
  if (dimension() === 2) integrateForm(out, form, first, withValues, symmetric);
  else integrateFormInVolume(out, form, first, withValues, symmetric);
}

/** Fills OWN_KEY and returns its length in bytes, or 0 if a coefficient varies. */
function makeKey(k: i32, form: i32): i32 {
  const n = dimension(),
    first = k * volumeBytes();
  store<f64>(OWN_KEY, ofCell(k, OPERATOR));
  store<i32>(OWN_KEY, form, 8);
  store<f64>(OWN_KEY, load<f64>(DETERMINANT + first), 16);
  let length = 24;
  for (let entry = 0; entry < n * n; entry++, length += 8)
    store<f64>(OWN_KEY + length, load<f64>(INVERSE + entry * COLUMN + first));
  for (let term = 0; term < (n + 1) * (n + 1); term++) {
    if (ofForm(form, term) === ZEROS) continue;
    const start = ofForm(form, term) + first,
      value = load<f64>(start);
    for (let at = start + 8, end = start + volumeBytes(); at < end; at += 8)
      if (load<f64>(at) !== value) return 0;
    store<f64>(OWN_KEY + length, value);
    length += 8;
  }
  return length;
}

/** The address of the matrix of a form on the k-th element: a kept one, or else `scratch`. */
function findMatrix(k: i32, form: i32, scratch: i32): i32 {
  const length = load<u8>(IS_AFFINE + k) ? makeKey(k, form) : 0;
  if (length === 0) {
    matrixOn(k, form, scratch);
    return scratch;
  }
  let hash: u64 = 0,
    difference: u64 = 0;
  for (let at = 0; at < length; at += 8)
    hash = rotl<u64>(hash ^ load<u64>(OWN_KEY + at), 23) * 0x1e3779b97f4a7;
  const place = i32(u32(hash >> 32) % u32(room)),
    matrix = KEPT + 8 * slots * slots * place;
  for (let at = 0, key = KEYS + place * KEY; at < length; at += 8) {
    difference |= load<u64>(key + at) ^ load<u64>(OWN_KEY + at);
    store<u64>(key + at, load<u64>(OWN_KEY + at));
  }
  if (difference !== 0) matrixOn(k, form, matrix);
  return matrix;
}

/** As `Scatter.addBlock`. `block` is the address of the entry of the two components for place 0. */
function addToBlock(matrix: i32, places: i32, block: i32, width: i32, isTriangle: bool): void {
  const count = slots;
  for (let a = 0; a < count; a++, matrix += 8 * count) {
    const row = block + 8 * width * load<i32>(places + 4 * a);
    for (let b = 0, end = isTriangle ? a : count; b < end; b++) {
      const at = row + 8 * load<i32>(places + 4 * b);
      store<f64>(at, load<f64>(at) + load<f64>(matrix + 8 * b));
    }
    const diagonal = row + 8 * load<i32>(places + 4 * a);
    if (isTriangle) store<f64>(diagonal, load<f64>(diagonal) + 0.5 * load<f64>(matrix + 8 * a));
  }
}

/**
 * For the elements from `start` up to `end`, adds the matrices of some forms to a block of this width. The forms are
 * followed by the addresses of some densities, whose loads go to `loads`, BATCH_SLOTS apart.
 */
export function assembleBatch(
  start: i32,
  end: i32,
  forms: i32,
  formCount: i32,
  scratch: i32,
  block: i32,
  width: i32,
  isLower: bool,
  loads: i32,
  loadCount: i32,
): void {
  const densities = forms + 4 * FORM_SIZE * formCount;
  for (let k = start; k < end; k++) {
    for (let form = forms; form < densities; form += 4 * FORM_SIZE) {
      const test = ofForm(form, TEST),
        trial = ofForm(form, TRIAL);
      const corner = block + 8 * (width * test + trial);
      addToBlock(
        findMatrix(k, form, scratch),
        PLACES + 4 * slots * k,
        corner,
        width,
        isLower && test === trial,
      );
    }
    for (let n = 0; n < loadCount; n++)
      loadOn(k, load<i32>(densities + 4 * n), loads + 8 * (n * BATCH_SLOTS + k * slots));
  }
}
