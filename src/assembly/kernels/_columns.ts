// Arithmetic on whole columns, over the points of one element. Addresses include the offset of its first point.

import { rowR, rowS, rowT } from './_basis';
import { addProduct, get, mul, put, splat } from './_vectors';

export function planeBytes(): i32 {
  return (rowS * rowT) >> 3;
}
export function volumeBytes(): i32 {
  return (planeBytes() * max(rowR, 8)) >> 3;
}

export function fill(out: i32, value: f64): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16) put(out + k, splat(value));
}
export function copy(out: i32, from: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16) put(out + k, get(from + k));
}
export function setProducts(out: i32, a: i32, b: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16) put(out + k, mul(get(a + k), get(b + k)));
}
export function addProducts(out: i32, a: i32, b: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16)
    put(out + k, addProduct(get(out + k), get(a + k), get(b + k)));
}
export function subtractProducts(out: i32, a: i32, b: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16)
    put(out + k, f64x2.sub(get(out + k), mul(get(a + k), get(b + k))));
}

/** The sum of three products, whose factors lie `stepA` and `stepB` bytes apart. */
export function setDots(out: i32, a: i32, stepA: i32, b: i32, stepB: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16) {
    const first = addProduct(mul(get(a + k), get(b + k)), get(a + stepA + k), get(b + stepB + k));
    put(out + k, addProduct(first, get(a + 2 * stepA + k), get(b + 2 * stepB + k)));
  }
}

/** The reciprocals, with 0 for 0: where a map is singular there is no volume, and that keeps every product finite. */
export function setReciprocals(out: i32, from: i32): void {
  for (let k = 0, end = volumeBytes(); k < end; k += 16)
    put(out + k, v128.and(f64x2.div(splat(1), get(from + k)), f64x2.ne(get(from + k), splat(0))));
}
