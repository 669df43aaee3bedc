import { MAX_DEGREE } from '../../mesh/options.ts';
import { NumberCursor, Numbers } from '../numbers.ts';
import { type Entry, surfaceEntry } from './surface.ts';

const SPLINE_SURFACE = 200;
const TRIMMED_SURFACE = 210;
/** Point and line clouds. */
const CLOUDS = [400, 410];
const ANALYTIC_SURFACES: Record<number, string> = {
  250: 'a plane',
  260: 'a cylinder',
  270: 'a sphere',
  280: 'a cone',
  290: 'a torus',
};

function readSplineSurface(cursor: NumberCursor, line: number): Entry {
  const dimension = cursor.whole('the number of coordinates', 2, 3);
  const rational = cursor.whole('the flag for rational surfaces', 0, 1) === 1;
  const directions = [...'uv'].map((parameter) => {
    const countAt = cursor.position++;
    const order = cursor.whole(`the order (degree + 1) in ${parameter}`, 2, MAX_DEGREE + 1);
    const count = cursor.numbers.whole(countAt, `the number of control points in ${parameter}`, order);
    return { count, degree: order - 1, knots: cursor.take(count + order, `knots in ${parameter}`) };
  });
  const [u, v] = directions;
  const stride = dimension + (rational ? 1 : 0);
  const net = cursor.take(u.count * v.count * stride, `numbers for ${u.count}x${v.count} control points`);
  return surfaceEntry(line, {
    degree: [u.degree, v.degree],
    knots: [u.knots, v.knots],
    dimension,
    points: net.values.filter((_, k) => k % stride < dimension),
    weights: rational ? net.column(dimension, stride) : undefined,
    homogeneous: true,
  });
}

/** A header is a class, the version 1 0, and a count of colour values. No valid line of data looks like that. */
function startsHeaderLine(numbers: Numbers, at: number): boolean {
  const [type, major, minor, extra] = numbers.values.slice(at, at + 4);
  if (!(Number.isInteger(type) && type >= 100 && major === 1 && minor === 0 && (extra === 0 || extra === 4)))
    return false;
  const line = numbers.lineOf(at);
  const end = at + 4 + extra;
  return numbers.lineOf(at - 1) < line && numbers.lineOf(end - 1) === line && numbers.lineOf(end) > line;
}

function readObject(cursor: NumberCursor): Entry | undefined {
  const { numbers } = cursor;
  const line = numbers.lineOf(cursor.position);
  const [type, major] = numbers.values.slice(cursor.position, cursor.position + 2);
  if (!(Number.isInteger(type) && type >= 100 && major === 1))
    throw numbers.error(
      cursor.position,
      'expected a header such as "200 1 0 0" or the end of the file. Correct the counts of the object before.',
    );
  cursor.take(
    cursor.take(4, 'numbers in the header').whole(3, 'the last number of the header', 0),
    'more numbers in the header',
  );
  if (type === SPLINE_SURFACE) return readSplineSurface(cursor, line);
  const trimmed = type === TRIMMED_SURFACE;
  const base = trimmed ? cursor.whole('the class of the trimmed surface', 100) : type;
  const surface = base === SPLINE_SURFACE ? readSplineSurface(cursor, line) : undefined;
  while (cursor.remaining > 0 && !startsHeaderLine(numbers, cursor.position)) cursor.position++;
  if (surface) return { ...surface, trimmed };
  if (CLOUDS.includes(base)) return undefined;
  if (base < SPLINE_SURFACE) return { line, kind: 'curve', description: 'a curve' };
  if (base >= 700) return { line, kind: 'volume', description: 'a volume' };
  return {
    line,
    kind: 'surface',
    trimmed,
    description: ANALYTIC_SURFACES[base] ?? `an object of class ${base}`,
  };
}

/** The objects of a GoTools .g2 file. */
export function readG2(text: string, name: string): Entry[] {
  const cursor = new NumberCursor(Numbers.of(name, 1, text.replace(/#.*/g, '')));
  const entries: Entry[] = [];
  while (cursor.remaining > 0) {
    const entry = readObject(cursor);
    if (entry) entries.push(entry);
  }
  return entries;
}
