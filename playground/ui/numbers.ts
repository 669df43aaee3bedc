/** A count with thousands separators. */
export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A measured number in a few digits. */
export function brief(value: number, digits = 3): string {
  const size = Math.abs(value);
  const isPlain = value === 0 || (size >= 0.01 && size < 1e6);
  const text = isPlain ? String(Number(value.toPrecision(digits))) : value.toExponential(digits - 1);
  return text.replace(/\.0+e/, 'e').replace('e+', 'e').replaceAll('-', '−');
}

/** A number for a column of errors. */
export function scientific(value: number): string {
  return value.toExponential(2).replace('-', '−');
}

/** The ends of a range, with enough digits to tell them apart. */
export function briefRange([low, high]: readonly [number, number]): [string, string] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = high > low ? Math.min(3 + Math.max(0, Math.floor(Math.log10(size / (high - low)))), 12) : 3;
  const write = (value: number): string => brief(Math.abs(value) < 1e-4 * (high - low) ? 0 : value, digits);
  return [write(low), write(high)];
}

/** The least and the greatest of every `stride`-th value from `first` on. */
export function extent(values: ArrayLike<number>, first = 0, stride = 1): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let k = first; k < values.length; k += stride) {
    if (values[k] < low) low = values[k];
    if (values[k] > high) high = values[k];
  }
  return [low, high];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
