// The backward error of a direct solution, which direct/refinement.ts explains.
import { Doubles, Ints } from './_arrays';

/** Rows with less than this share of the largest one's terms need no digits of their own. */
const NEGLIGIBLE: f64 = 1e-12;

/** A·x and |A|·|x| for a window of rows (see _given-rows.ts). Rows must come in order. */
export function multiplyWithTerms(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
  symmetric: bool,
  x: Doubles,
  product: Doubles,
  terms: Doubles,
): void {
  for (let row = first; row < end; row++) {
    let sum: f64 = 0;
    let size: f64 = 0;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const other = column[k];
      sum += value[k] * x[other];
      size += abs(value[k] * x[other]);
      if (!symmetric) continue;
      product[other] += value[k] * x[row];
      terms[other] += abs(value[k] * x[row]);
    }
    product[row] = sum;
    terms[row] = size;
  }
}

/** Turns the product into the residual. `out` gets its largest scaled entry, that of the terms, and the largest quotient of a row. */
export function backwardError(
  rows: i32,
  rhs: Doubles,
  scale: Doubles,
  product: Doubles,
  terms: Doubles,
  out: Doubles,
): void {
  let size: f64 = 0;
  let largest: f64 = 0;
  let byRows: f64 = 0;
  for (let k = 0; k < rows; k++) {
    product[k] = rhs[k] - product[k];
    terms[k] = (terms[k] + abs(rhs[k])) * scale[k];
    size = max(size, abs(product[k] * scale[k]));
    largest = max(largest, terms[k]);
  }
  for (let k = 0; k < rows; k++)
    byRows = max(byRows, abs(product[k] * scale[k]) / (terms[k] + NEGLIGIBLE * largest));
  out[0] = size;
  out[1] = largest;
  out[2] = byRows;
}
