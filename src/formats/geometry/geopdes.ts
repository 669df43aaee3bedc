import { fileError, Numbers, parseNumber, splitLines } from '../numbers.ts';
import { type Entry, readDegree, surfaceEntry } from './surface.ts';

/** The lines of a file that are neither blank nor comments. */
class Records {
  readonly #name: string;
  readonly #records: { text: string; line: number }[];
  #next = 0;

  constructor(text: string, name: string) {
    this.#name = name;
    this.#records = splitLines(text)
      .map((content, k) => ({ text: content.split('#')[0].trim(), line: k + 1 }))
      .filter((record) => record.text !== '');
  }

  /** The next line, or the last if there is none. */
  get line(): number {
    return (this.#records[this.#next] ?? this.#records.at(-1)).line;
  }

  /** The next record as text, or '' at the end. */
  get upcoming(): string {
    return this.#records[this.#next]?.text ?? '';
  }

  skipName(): void {
    if (this.upcoming !== '' && Number.isNaN(parseNumber(this.upcoming.split(/[\s,]/)[0]))) this.#next++;
  }

  numbers(what: string): Numbers {
    if (this.upcoming === '')
      throw fileError(
        this.#name,
        this.line,
        `the file ends before the ${what}. It was cut off, so copy it again.`,
      );
    const { text, line } = this.#records[this.#next++];
    return Numbers.of(this.#name, line, text);
  }

  exactly(count: number, what: string): Numbers {
    return this.numbers(what).expect(count, what);
  }
}

/** Before version 2, the header had one dimension for both parameters and coordinates. */
function isOldHeader({ values }: Numbers, text: string): boolean {
  if (values.length >= 5) return false;
  const version = /^[ \t]*#.{0,80}?\bv\.? ?(\d+)\.\d/im.exec(text)?.[1];
  return values[1] < values[0] || (version === undefined ? values.length === 4 : Number(version) < 1);
}

function readPatch(records: Records, dimension: number): Entry {
  const { line } = records;
  records.skipName();
  const degrees = records.exactly(2, 'degrees');
  const degree = [0, 1].map((k) => readDegree(degrees, k, k));
  const sizes = records.exactly(2, 'control point counts');
  const counts = degree.map((p, k) => sizes.whole(k, `the number of control points in ${'uv'[k]}`, p + 1));
  const knots = degree.map((p, k) => records.exactly(counts[k] + p + 1, `knots in ${'uv'[k]}`));
  const size = counts[0] * counts[1];
  const coordinates = [...'xyz'.slice(0, dimension)].map(
    (axis) => records.exactly(size, `${axis} coordinates`).values,
  );
  const weights = records.exactly(size, 'weights');
  const points = weights.values.flatMap((_, k) => coordinates.map((values) => values[k]));
  return surfaceEntry(line, { degree, knots, dimension, points, weights, homogeneous: true });
}

/** The objects of a GeoPDEs geometry file, of version 0.6, 0.7 or 2.1. */
export function readGeopdes(text: string, name: string): Entry[] {
  const records = new Records(text, name);
  const { line } = records;
  const header = records.numbers('header');
  const parameters = header.whole(0, 'the parametric dimension', 1, 3);
  if (parameters === 1) return [{ line, kind: 'curve', description: 'a curve' }];
  if (parameters === 3) return [{ line, kind: 'volume', description: 'a volume' }];
  const isOld = isOldHeader(header, text);
  const dimension = isOld ? 2 : header.whole(1, 'the number of coordinates', 2, 3);
  const countAt = isOld ? 1 : 2;
  const count = countAt < header.length ? header.whole(countAt, 'the number of patches', 1) : 1;
  const entries: Entry[] = [];
  // A short header leaves the count open, so patches that follow are read in any case.
  while (entries.length < count || /^PATCH\b/i.test(records.upcoming))
    entries.push(readPatch(records, dimension));
  if (/^[\d.+-]/.test(records.upcoming))
    throw fileError(
      name,
      records.line,
      `more numbers follow the weights. Correct the counts of coordinates and patches on line ${line}.`,
    );
  return entries;
}
