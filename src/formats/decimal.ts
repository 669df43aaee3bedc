const [PLUS, MINUS, ZERO, NINE, LOWER_E, CASE_BIT] = [43, 45, 48, 57, 101, 32];
/** The largest power of ten that a double holds exactly. */
const EXACT_POWER = 22;
const POWERS = Float64Array.from({ length: EXACT_POWER + 1 }, (_, k) => Number(`1e${k}`));
/** Below this, one more digit keeps an integer exact. */
const EXACT_PREFIX = 9e14;
const MAX_TAIL_DIGITS = 6;
const SPLITTER = 2 ** 27 + 1;
const SLACK = 2 ** -48;

/** What rounding took from the product a·b (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** (head·shift + tail) / divisor in twice the precision; NaN where even that cannot settle the rounding. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift;
  const low = productError(head, shift) + tail;
  const quotient = high / divisor;
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const result = quotient + correction * (1 - SLACK);
  return result === quotient + correction * (1 + SLACK) ? result : Number.NaN;
}

/** Reads correctly rounded numbers straight from bytes, since a string per number costs most of a reader's time. */
export class DecimalScanner {
  /** The byte after the number that was read last. */
  end = 0;
  /** The byte that starts the fraction; -1 accepts whole numbers only. */
  mark = '.'.charCodeAt(0);
  private readonly decoder = new TextDecoder();

  /** The number at `start`, or NaN if there is none. */
  read(bytes: Uint8Array, start: number): number {
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let markAt = -1;
    let at = first;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte < ZERO || byte > NINE) {
        if (byte !== this.mark || markAt >= 0) break;
        markAt = at;
      } else if (head < EXACT_PREFIX) {
        head = head * 10 + (byte - ZERO);
      } else {
        tail = tail * 10 + (byte - ZERO);
        tailDigits++;
      }
    }
    this.end = at;
    if (at - first === (markAt < 0 ? 0 : 1)) return Number.NaN;
    let power = markAt < 0 ? 0 : markAt + 1 - at;
    if (at < bytes.length && (bytes[at] | CASE_BIT) === LOWER_E) power += this.readExponent(bytes, at + 1);

    let value = Number.NaN;
    if (tailDigits === 0 && Math.abs(power) <= EXACT_POWER)
      value = power < 0 ? head / POWERS[-power] : head * POWERS[power];
    else if (tailDigits <= MAX_TAIL_DIGITS && power <= 0 && power >= -EXACT_POWER)
      value = longQuotient(head, POWERS[tailDigits], tail, POWERS[-power]);
    if (Number.isNaN(value))
      value = Number(this.decoder.decode(bytes.subarray(first, this.end)).replace(',', '.'));
    return negative ? -value : value;
  }

  private readExponent(bytes: Uint8Array, start: number): number {
    const negative = bytes[start] === MINUS;
    let exponent = 0;
    let at = negative || bytes[start] === PLUS ? start + 1 : start;
    for (; at < bytes.length && bytes[at] >= ZERO && bytes[at] <= NINE; at++) {
      exponent = exponent * 10 + (bytes[at] - ZERO);
      this.end = at + 1;
    }
    return negative ? -exponent : exponent;
  }
}
