export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

/** A count with its noun. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A value to a few significant digits, with an exponent only where it is shorter. */
export function brief(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const written = size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
  return written.replace('e+', 'e').replace(/^-/, '−');
}

/** Round values in a range. Where they would differ only in late digits, labels are relative to `offset`. */
export interface Ticks {
  readonly values: readonly number[];
  readonly labels: readonly string[];
  /** Such as `+ 2.5`, or empty. */
  readonly offset: string;
}

/** At most about `count` multiples of 1, 2 or 5 times a power of ten, no closer than `leastStep`. */
export function ticks(low: number, high: number, count: number, leastStep = 0): Ticks {
  if (!(high > low)) return { values: [low], labels: [brief(low, 6)], offset: '' };
  const rough = Math.max((high - low) / Math.max(count, 2), leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= 0.8 * rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  const base = Math.max(-low, high) > 1e7 * step ? first : 0;
  const multiples = Array.from({ length }, (_, k) => k + (first - base));
  return {
    values: multiples.map((multiple) => (base + multiple) * step),
    labels: multiples.map((multiple) => brief(multiple * step, 9)),
    offset: base === 0 ? '' : `${base < 0 ? '−' : '+'} ${brief(Math.abs(base * step), 15)}`,
  };
}

export function extent(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}

/** A share, rounded down, so that 100% means every point. */
export function percent(share: number): string {
  return `${Math.floor(share * 1e4 + 1e-9) / 100}%`;
}
