// Copies what the kernels need to know about the elements of a batch into their memory; see CELL in kernel-layout.ts.

import type { PatchMap } from '../domain/patch-map.ts';
import { Halving } from '../mesh/halving.ts';
import type { Elements } from './elements.ts';
import * as at from './kernel-layout.ts';

/** Fills the records and the nets. The windows lie `step` numbers apart, so with 0 all elements have the first. */
export function writeCells(
  cells: Float64Array,
  nets: Float64Array,
  { level, indices, maps, mapOf, operator }: Elements,
  elements: Int32Array,
  windows: Float64Array,
  step: number,
): void {
  const dimension = indices.length;
  let map: PatchMap = maps[mapOf ? mapOf[elements[0]] : 0];
  let halving = Halving.of(map.order);
  for (let k = 0, cell = 0, lastSpan = -1, net = 0, free = 0; k < elements.length; k++, cell += at.CELL) {
    const element = elements[k];
    if (mapOf && maps[mapOf[element]] !== map) {
      map = maps[mapOf[element]];
      halving = Halving.of(map.order);
      lastSpan = -1;
    }
    let own = 0;
    let size = dimension + 1;
    for (let d = dimension - 1; d >= 0; d--) {
      const { span, before, share, after } = map.placements[d];
      const index = indices[d][element];
      const width = halving.size(level[element], d);
      const from = windows[step * k + d];
      const to = windows[step * k + dimension + d];
      const line = Math.floor(index * width);
      const scale = share[line] * width;
      const place = cell + at.PLACE * d;
      // The distances to both grid lines are exact, however deep the cell is.
      cells[place + at.BEFORE] = before[line] + share[line] * (index * width - line) + scale * from;
      cells[place + at.AFTER] =
        after[line] + share[line] * (line + 1 - (index + 1) * width) + scale * (1 - to);
      cells[place + at.SHARE] = scale;
      cells[place + at.FROM] = from;
      cells[place + at.TO] = to;
      own = own * map.spans[d] + span[line];
      size *= map.degree[d] + 1;
    }
    if (own !== lastSpan) {
      for (let n = 0; n < size; n++) nets[free + n] = map.nets[size * own + n];
      net = free;
      free += size;
      lastSpan = own;
    }
    cells[cell + at.NET_ADDRESS] = at.NETS + 8 * net;
    cells[cell + at.OPERATOR] = operator[element];
    cells[cell + at.ORIENTATION] = map.orientation;
    cells[cell + at.ROUNDING] = map.rounding;
  }
}

/** Copies each element's row of a table of operators. */
export function gatherPieces(
  table: Int32Array | Uint16Array,
  operator: Int32Array,
  elements: Int32Array,
  slots: number,
  out: Int32Array,
): void {
  for (let k = 0, to = 0; k < elements.length; k++) {
    for (let from = operator[elements[k]] * slots, end = from + slots; from < end; from++)
      out[to++] = table[from];
  }
}

/** Copies the coefficient in each slot of each element. Function f has it at `f·stride + offset`. */
export function gatherCoefficients(
  coefficients: Float64Array,
  stride: number,
  offset: number,
  connectivity: Int32Array,
  elements: Int32Array,
  slots: number,
  out: Float64Array,
): void {
  for (let k = 0, to = 0; k < elements.length; k++) {
    for (let from = elements[k] * slots, end = from + slots; from < end; from++)
      out[to++] = coefficients[connectivity[from] * stride + offset];
  }
}
