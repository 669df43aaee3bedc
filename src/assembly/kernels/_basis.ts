// Tables of the functions on the current element. Each function is a product S(s)·T(t). Those with the same T
// form a group, so that a sum over t is taken once a group, as in a tensor product. In a volume there is a third
// factor R(r), and the groups with the same R form a layer.

import {
  BATCH_SLOTS,
  BERNSTEIN_R,
  BERNSTEIN_S,
  BERNSTEIN_T,
  GROUP_ENDS,
  GROUP_TABLES,
  LAYERS,
  MAX_TABLES,
  MEMBERS,
  ROW,
  RULE_R,
  RULE_S,
  RULE_T,
  TABLE,
  TABLE_NOTES,
  TABLES,
  UNGROUPED,
} from '../kernel-layout';
import { addProduct, both, dot, get, put, splat, sub } from './_vectors';

/** The bytes in a row of points in s, t and r. In the plane the last is 0. */
export let rowS = 0;
export let rowT = 0;
export let rowR = 0;
/** The highest order of derivatives that is tabulated. */
export let order = 0;
export let slots = 0;
/** The address of the element's number for each slot: the coefficients of a field, or the integrals of a load. */
export let slotValues = 0;
export let groups = 0;
export let layers = 0;
let members = 0;
let degreeS = 0;
let degreeT = 0;
let degreeR = 0;
let coefficientsS = 0;
let coefficientsT = 0;
let coefficientsR = 0;
let notesS = 0;
let notesT = 0;
let notesR = 0;
/** How many of TABLES are in use. */
let tables = 0;

export function setSpace(functions: i32): void {
  slots = functions;
}

export function useSlotValues(address: i32): void {
  slotValues = address;
}

/** Sets a direction's degree, and where its polynomials have their Bernstein coefficients and room for a note. */
export function setDirection(direction: i32, degree: i32, coefficients: i32, notes: i32): void {
  if (direction === 0) {
    degreeS = degree;
    coefficientsS = coefficients;
    notesS = notes;
  } else if (direction === 1) {
    degreeT = degree;
    coefficientsT = coefficients;
    notesT = notes;
  } else {
    degreeR = degree;
    coefficientsR = coefficients;
    notesR = notes;
  }
}

export function setRows(pointsS: i32, pointsT: i32, pointsR: i32, derivatives: i32): void {
  rowR = 8 * pointsR;
  rowS = 8 * pointsS;
  rowT = 8 * pointsT;
  order = derivatives;
}

export function groupEnd(group: i32): i32 {
  return load<i32>(GROUP_ENDS + 4 * group);
}
export function groupTable(group: i32): i32 {
  return load<i32>(GROUP_TABLES + 4 * group);
}
export function layerEnd(layer: i32): i32 {
  return load<i32>(LAYERS + 8 * layer);
}
export function layerTable(layer: i32): i32 {
  return load<i32>(LAYERS + 8 * layer, 4);
}
export function groupStart(group: i32): i32 {
  return group === 0 ? 0 : groupEnd(group - 1);
}
/** The members of all groups are listed in turn, each with its slot and the address of its table in s. */
export function slotOf(member: i32): i32 {
  return load<i32>(MEMBERS + 8 * member);
}
export function tableOf(member: i32): i32 {
  return load<i32>(MEMBERS + 8 * member, 4);
}

/** One step of the Bernstein recurrence, in place: polynomial k becomes left·(k − 1) + right·k. */
function raise(first: i32, degree: i32, left: v128, right: v128): void {
  let previous = splat(0);
  for (let at = first; at < first + degree * TABLE; at += TABLE) {
    const own = get(at);
    put(at, dot(left, previous, right, own));
    previous = own;
  }
  put(first + degree * TABLE, f64x2.mul(left, previous));
}

/**
 * Tabulates the Bernstein polynomials on the part of [0, 1] that has `before` to its left and `after` to its right.
 * Both t and 1 − t are sums of positive terms, so they keep their digits at either end. Derivatives are scaled.
 */
export function tabulateBernstein(
  out: i32,
  degree: i32,
  rule: i32,
  row: i32,
  before: f64,
  width: f64,
  after: f64,
  scale: f64,
): void {
  for (let i = 0; i < row; i += 16) {
    const point = get(rule + i);
    const t = addProduct(splat(before), splat(width), point);
    const rest = addProduct(splat(after), splat(width), sub(splat(1), point));
    for (let derivative = 0; derivative <= order; derivative++) {
      const first = out + derivative * ROW + i;
      put(first, splat(derivative <= degree ? 1 : 0));
      for (let k = 1; k <= degree; k++) {
        if (k + derivative <= degree) raise(first, k, t, rest);
        else raise(first, k, splat(k * scale), splat(-k * scale));
      }
    }
  }
}

/** Puts the rule on a part of the element in one direction. */
export function setWindow(direction: i32, from: f64, to: f64): void {
  tables = 0;
  if (direction === 0) tabulateBernstein(BERNSTEIN_S, degreeS, RULE_S, rowS, from, to - from, 1 - to, 1);
  else if (direction === 1) tabulateBernstein(BERNSTEIN_T, degreeT, RULE_T, rowT, from, to - from, 1 - to, 1);
  else tabulateBernstein(BERNSTEIN_R, degreeR, RULE_R, rowR, from, to - from, 1 - to, 1);
}

function tabulatePiece(table: i32, coefficients: i32, degree: i32, bernstein: i32, row: i32): void {
  for (let i = 0; i < row; i += 16) {
    let value = splat(0),
      slope = value,
      curvature = value;
    for (let k = 0, at = bernstein + i; k <= degree; k++, at += TABLE) {
      const coefficient = both(coefficients + 8 * k);
      value = addProduct(value, coefficient, get(at));
      slope = addProduct(slope, coefficient, get(at + ROW));
      curvature = addProduct(curvature, coefficient, get(at + 2 * ROW));
    }
    put(table + i, value);
    put(table + ROW + i, slope);
    put(table + 2 * ROW + i, curvature);
  }
}

/**
 * The address of a polynomial's table, which is made unless it is still there. The polynomial's note holds the
 * number of its table, and counts only if that table points back to it, so notes never need clearing.
 */
function findTable(note: i32, coefficients: i32, degree: i32, bernstein: i32, row: i32): i32 {
  let table = load<i32>(note);
  if (u32(table) >= u32(tables) || load<i32>(TABLE_NOTES + 4 * table) !== note) {
    table = tables++;
    store<i32>(note, table);
    store<i32>(TABLE_NOTES + 4 * table, note);
    tabulatePiece(TABLES + table * TABLE, coefficients, degree, bernstein, row);
  }
  return TABLES + table * TABLE;
}

/** Groups and tabulates the slots from `start` on that have this polynomial in r, or all if that is −1. */
function addGroups(pieces: i32, start: i32, pieceR: i32): void {
  const piecesR = pieces + 8 * BATCH_SLOTS;
  for (let first = start; first < slots && members < slots; first++) {
    const pieceT = load<i32>(UNGROUPED + 4 * first);
    if (pieceT < 0 || (pieceR >= 0 && load<i32>(piecesR + 4 * first) !== pieceR)) continue;
    for (let slot = first; slot < slots; slot++) {
      if (
        load<i32>(UNGROUPED + 4 * slot) !== pieceT ||
        (pieceR >= 0 && load<i32>(piecesR + 4 * slot) !== pieceR)
      )
        continue;
      store<i32>(UNGROUPED + 4 * slot, -1);
      const pieceS = load<i32>(pieces + 4 * slot);
      const inS = coefficientsS + 8 * (degreeS + 1) * pieceS;
      const table = inline.always(findTable(notesS + 4 * pieceS, inS, degreeS, BERNSTEIN_S, rowS));
      store<i32>(MEMBERS + 8 * members, slot);
      store<i32>(MEMBERS + 8 * members++, table, 4);
    }
    const inT = coefficientsT + 8 * (degreeT + 1) * pieceT;
    store<i32>(GROUP_TABLES + 4 * groups, findTable(notesT + 4 * pieceT, inT, degreeT, BERNSTEIN_T, rowT));
    store<i32>(GROUP_ENDS + 4 * groups++, members);
  }
}

/** Groups and tabulates the functions of an element, whose polynomials start at this address in PIECES. */
export function tabulateFunctions(pieces: i32): void {
  for (let k = 0; k < 4 * slots; k += 16) put(UNGROUPED + k, get(pieces + 4 * BATCH_SLOTS + k));
  if (tables + 3 * slots > MAX_TABLES) tables = 0;
  members = groups = layers = 0;
  if (rowR === 0) addGroups(pieces, 0, -1);
  for (let first = 0; members < slots; first++) {
    if (load<i32>(UNGROUPED + 4 * first) < 0) continue;
    const pieceR = load<i32>(pieces + 8 * BATCH_SLOTS + 4 * first);
    addGroups(pieces, first, pieceR);
    const inR = coefficientsR + 8 * (degreeR + 1) * pieceR;
    store<i32>(LAYERS + 8 * layers, groups);
    store<i32>(LAYERS + 8 * layers++, findTable(notesR + 4 * pieceR, inR, degreeR, BERNSTEIN_R, rowR), 4);
  }
}
