// Fields and integrals on the elements of a batch, in either dimension.

import { BATCH_SLOTS, COLUMN, DETERMINANT, JET, MAP_X, WEIGHTS } from '../kernel-layout';
import { slots, useSlotValues } from './_basis';
import { choose, dimension } from './_cells';
import { volumeBytes } from './_columns';
import { interpolateField } from './_fields';
import { integrateLoad } from './_forms';
import { addProduct, get, splat, total } from './_vectors';
import { interpolateInVolume } from './_volume-fields';
import { integrateLoadInVolume } from './_volume-forms';

/** Fills the k-th element's part of the columns at `jet` with the field that has these coefficients. */
export function interpolateOn(k: i32, coefficients: i32, jet: i32): void {
  choose(k);
  useSlotValues(coefficients);
  if (dimension() === 2) interpolateField(k * volumeBytes(), jet);
  else interpolateInVolume(k * volumeBytes(), jet);
}

/** The same for all elements and components. Each component has room for BATCH_SLOTS coefficients. */
export function interpolateBatch(count: i32, components: i32, coefficients: i32, jets: i32): void {
  for (let k = 0; k < count; k++) {
    for (let c = 0; c < components; c++)
      interpolateOn(k, coefficients + 8 * (c * BATCH_SLOTS + k * slots), jets + c * JET);
  }
}

/** Puts ∫ density·φ of each slot of the k-th element at `out`. */
export function loadOn(k: i32, density: i32, out: i32): void {
  choose(k);
  useSlotValues(out);
  if (dimension() === 2) integrateLoad(k * volumeBytes(), density);
  else integrateLoadInVolume(k * volumeBytes(), density);
}

/** The integral of a column over the element whose points start at `first`. */
function integral(column: i32, first: i32): f64 {
  const end = first + volumeBytes();
  let sum = splat(0),
    at = first;
  for (; at + 16 <= end; at += 16) sum = addProduct(sum, get(WEIGHTS + at), get(column + at));
  return total(sum) + (at < end ? load<f64>(WEIGHTS + at) * load<f64>(column + at) : 0);
}

/** The squared length of a vector whose components lie a jet apart. */
function squaredLength(at: i32): f64 {
  let square: f64 = 0;
  for (let axis = 0; axis < dimension(); axis++, at += JET) square += load<f64>(at) * load<f64>(at);
  return square;
}

/**
 * Writes a row for each element: its measure, the integral of each of some columns from `start` on, the measure times
 * the determinant of the unit tangents at the point `middle`, and the squared distance of the first point from 0.
 */
export function integrateColumns(count: i32, start: i32, columns: i32, middle: i32, out: i32): void {
  for (let k = 0, first = 0; k < count; k++, first += volumeBytes(), out += 8 * (columns + 3)) {
    let measure: f64 = 0,
      lengths: f64 = 1;
    for (let at = first, end = first + volumeBytes(); at < end; at += 8) measure += load<f64>(WEIGHTS + at);
    store<f64>(out, measure);
    for (let n = 0; n < columns; n++) store<f64>(out + 8 * n, integral(start + n * COLUMN, first), 8);
    const point = first + 8 * middle;
    for (let d = 1; d <= dimension(); d++) lengths *= sqrt(squaredLength(MAP_X + d * COLUMN + point));
    store<f64>(
      out + 8 * columns,
      lengths > 0 ? measure * (abs(load<f64>(DETERMINANT + point)) / lengths) : 0,
      8,
    );
    store<f64>(out + 8 * columns, squaredLength(MAP_X + first), 16);
  }
}
