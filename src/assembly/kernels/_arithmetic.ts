// The commonest operations of formula/kernels.ts, two points at a time and with the same results.

import { get, put, splat } from './_vectors';

/** A product in which an exact zero wins over ∞ and NaN. */
function zeroWins(a: v128, b: v128): v128 {
  const product = f64x2.mul(a, b);
  const hasZero = v128.or(f64x2.eq(a, splat(0)), f64x2.eq(b, splat(0)));
  return v128.andnot(product, v128.and(hasZero, f64x2.ne(product, product)));
}

export function add(bytes: i32, out: i32, a: i32, b: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.add(get(a + k), get(b + k)));
}
export function subtract(bytes: i32, out: i32, a: i32, b: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.sub(get(a + k), get(b + k)));
}
export function multiply(bytes: i32, out: i32, a: i32, b: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.mul(get(a + k), get(b + k)));
}
export function divide(bytes: i32, out: i32, a: i32, b: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.div(get(a + k), get(b + k)));
}
export function negate(bytes: i32, out: i32, a: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.neg(get(a + k)));
}
export function times(bytes: i32, out: i32, a: i32, b: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, zeroWins(get(a + k), get(b + k)));
}
export function multiplyAdd(bytes: i32, out: i32, a: i32, b: i32, c: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.add(f64x2.mul(get(a + k), get(b + k)), get(c + k)));
}
export function timesAdd(bytes: i32, out: i32, a: i32, b: i32, c: i32): void {
  for (let k = 0; k < bytes; k += 16) put(out + k, f64x2.add(zeroWins(get(a + k), get(b + k)), get(c + k)));
}
