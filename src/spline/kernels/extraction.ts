// The loops of space/extraction.ts.
import { blossom, KNOT_BYTES, Knots, List } from './_knots';

/** As in space/extraction.ts. */
const GAPS = 4;
const QUARTERS = 4;
const PLACES = GAPS * QUARTERS;

/** The distinct polynomials of one direction. */
@unmanaged
class Pieces {
  count: i32;
  knots: Knots;
  /** How often the cells of each level have been halved. */
  resolutions: List<u8>;
  /** The span that holds the element, for each slot. */
  spans: List<i32>;
  /** The polynomial by pattern, span, gap in resolution and the cell's index modulo 4; −1 until first needed. */
  table: List<i32>;
  /** A place in the table for each polynomial. */
  entries: List<i32>;
  /** The index of each element of the block. */
  index: List<f64>;
  /** The polynomial in each slot of each operator, with 16 or 32 bits. A candidate is written after the last of them. */
  operators: usize;

  /** Into how many parts like the cell of an entry its span divides. */
  partsOf(entry: i32): i32 {
    const spans = this.knots.degree + 1;
    const halved = <i32>this.knots.row(entry / PLACES / spans).halved;
    return 1 << (((entry / QUARTERS) % GAPS) - ((halved >> ((entry / PLACES) % spans)) & 1));
  }

  /** Gives an entry a polynomial, which also serves every index that lies in the same part of the span. */
  enter(entry: i32): i32 {
    const parts = this.partsOf(entry);
    const quarter = entry % QUARTERS;
    for (let k = quarter % parts; k < QUARTERS; k += parts) this.table[entry - quarter + k] = this.count;
    this.entries[this.count] = entry;
    return this.count++;
  }
}

/** The distinct operators, and a block of elements. */
@unmanaged
class Operators {
  count: i32;
  room: i32;
  perElement: i32;
  dimension: i32;
  pieces: List<Pieces>;
  /** An open-addressed hash table with 2^`bits` places, which hold −1 or an operator. */
  table: List<i32>;
  bits: i32;
  hashes: List<u32>;
  connectivity: List<i32>;
  level: List<u8>;
  /** The result: the operator of each element. */
  operator: List<i32>;
}

/** Writes the polynomials of the functions on an element, and returns a hash of them and what came before. */
function findPieces<T>(all: Operators, pieces: Pieces, element: i32, hash: u32): u32 {
  const perElement = all.perElement;
  const functions = all.connectivity.from(element * perElement);
  const candidate = changetype<List<T>>(pieces.operators).from(all.count * perElement);
  const pattern = pieces.knots.pattern;
  const resolution = pieces.knots.resolution;
  const perPattern = pieces.knots.degree + 1;
  const spans = pieces.spans;
  const table = pieces.table;
  const place = QUARTERS * pieces.resolutions[all.level[element]] + <i32>(<i64>pieces.index[element] & 3);
  for (let slot = 0; slot < perElement; slot++) {
    const f = functions[slot];
    const entry = (pattern[f] * perPattern + spans[slot]) * PLACES + place - QUARTERS * resolution[f];
    let piece = table[entry];
    if (piece < 0) piece = pieces.enter(entry);
    candidate[slot] = <T>piece;
    hash = (rotl(hash, 5) ^ piece) * 0x9e3779b1;
  }
  return hash;
}

function equalsCandidate<T>(all: Operators, other: i32): bool {
  const perElement = all.perElement;
  let difference = 0;
  for (let d = 0; d < all.dimension; d++) {
    const own = changetype<List<T>>(all.pieces[d].operators).from(other * perElement);
    const candidate = own.from((all.count - other) * perElement);
    for (let slot = 0; slot < perElement; slot++) difference |= own[slot] ^ candidate[slot];
  }
  return difference === 0;
}

function findAll<T>(all: Operators, elements: i32): bool {
  for (let element = 0; element < elements; element++) {
    if (all.count === all.room) return false;
    let hash: u32 = 0;
    for (let d = 0; d < all.dimension; d++) hash = findPieces<T>(all, all.pieces[d], element, hash);
    let bucket = hash >> (32 - all.bits);
    for (let other = all.table[bucket]; other >= 0; other = all.table[bucket]) {
      if (all.hashes[other] === hash && equalsCandidate<T>(all, other)) break;
      bucket = (bucket + 1) & ((1 << all.bits) - 1);
    }
    if (all.table[bucket] < 0) {
      all.hashes[all.count] = hash;
      all.table[bucket] = all.count++;
    }
    all.operator[element] = all.table[bucket];
  }
  return true;
}

/** Finds the operator of each element of the block, and keeps the new ones. Returns false if there is no room for them. */
export function findOperators(all: Operators, elements: i32, bytesPerPiece: i32): bool {
  return bytesPerPiece === 2 ? findAll<u16>(all, elements) : findAll<i32>(all, elements);
}

const at = changetype<List<f64>>(memory.data(KNOT_BYTES));

/** Writes the Bernstein coefficients of some polynomials. They depend on ratios of knots alone, so they are as accurate at any depth. */
export function writeCoefficients(pieces: Pieces, from: i32, to: i32, out: List<f64>): void {
  const degree = pieces.knots.degree;
  for (let piece = from, n = 0; piece < to; piece++) {
    const entry = pieces.entries[piece];
    const span = (entry / PLACES) % (degree + 1);
    const knots = pieces.knots.row(entry / PLACES / (degree + 1)).offsets.from(degree + 2);
    const parts = pieces.partsOf(entry);
    const part = <f64>((entry % QUARTERS) % parts);
    for (let k = 0; k <= degree; k++) at[k] = between(knots.from(span), part / parts);
    for (let k = degree; k >= 0; k--) {
      out[n++] = blossom(degree, knots, span, at);
      at[k] = between(knots.from(span), (part + 1) / parts);
    }
  }
}

function between(ends: List<f64>, share: f64): f64 {
  return (1 - share) * ends[0] + share * ends[1];
}
