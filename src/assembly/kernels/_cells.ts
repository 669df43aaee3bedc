// The records of the batch's elements, and the choice of the element whose functions are tabulated.

import {
  CELL,
  CELLS,
  COLUMN,
  FROM,
  OPERATOR,
  PIECES,
  PLACE,
  ROW,
  RULE_POINTS,
  RULE_S,
  RULE_WEIGHTS,
  TO,
  WINDOW,
} from '../kernel-layout';
import { rowR, setRows, setWindow, slots, tabulateFunctions } from './_basis';

/** The operator whose functions are tabulated, on WINDOW; −1 for none. */
let operator: f64 = -1;

export function dimension(): i32 {
  return rowR === 0 ? 2 : 3;
}

/** A number in the record of the k-th element. */
export function ofCell(k: i32, field: i32): f64 {
  return load<f64>(CELLS + 8 * (CELL * k + field));
}

export function inDirection(k: i32, direction: i32, field: i32): f64 {
  return ofCell(k, PLACE * direction + field);
}

/** Takes up the rules of the directions, and fills the columns of their product. */
export function setRule(pointsS: i32, pointsT: i32, pointsR: i32, derivatives: i32): void {
  setRows(pointsS, pointsT, pointsR, derivatives);
  for (let direction = 0; direction < 3; direction++) store<f64>(WINDOW + 16 * direction, -1);
  for (let point = 0; point < pointsS * pointsT * max(pointsR, 1); point++) {
    let weight: f64 = 1;
    for (let direction = 0, rest = point; direction < dimension(); direction++) {
      const count = direction === 0 ? pointsS : direction === 1 ? pointsT : pointsR,
        at = RULE_S + 2 * ROW * direction + 8 * (rest % count);
      store<f64>(RULE_POINTS + direction * COLUMN + 8 * point, load<f64>(at));
      weight *= load<f64>(at + ROW);
      rest /= count;
    }
    store<f64>(RULE_WEIGHTS + 8 * point, weight);
  }
}

/** Tabulates the functions of the k-th element, unless the last one had the same. */
export function choose(k: i32): void {
  for (let direction = 0, at = WINDOW; direction < dimension(); direction++, at += 16) {
    const from = inDirection(k, direction, FROM),
      to = inDirection(k, direction, TO);
    if (from === load<f64>(at) && to === load<f64>(at, 8)) continue;
    store<f64>(at, from);
    store<f64>(at, to, 8);
    setWindow(direction, from, to);
    operator = -1;
  }
  if (ofCell(k, OPERATOR) === operator) return;
  operator = ofCell(k, OPERATOR);
  tabulateFunctions(PIECES + 4 * slots * k);
}
