// The vector operations of conjugate gradients.
import { Bytes, Doubles } from './_arrays';

export function dot(length: i32, a: Doubles, b: Doubles): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

/** The squared norm of a vector whose entries are multiplied by `scale`. */
export function scaledSquare(length: i32, vector: Doubles, scale: Doubles): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < length; k++) sum += vector[k] * scale[k] * vector[k] * scale[k];
  return sum;
}

/** out = a + factor·b. A factor of 0 forgets b, even if that is not finite. */
export function combine(length: i32, out: Doubles, a: Doubles, factor: f64, b: Doubles): void {
  for (let k = 0; k < length; k++) out[k] = factor === 0 ? a[k] : a[k] + factor * b[k];
}

export function largestFree(length: i32, vector: Doubles, fixed: Bytes): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < length; k++) if (!fixed[k] && abs(vector[k]) > largest) largest = abs(vector[k]);
  return largest;
}

/** Divides a vector by `unit`, and sets it to zero where it is `fixed`. */
export function freePart(length: i32, vector: Doubles, fixed: Bytes, unit: f64): void {
  for (let k = 0; k < length; k++) vector[k] = fixed[k] ? 0 : vector[k] / unit;
}
