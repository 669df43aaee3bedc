import { located, TsplineError } from '../base/error.ts';
import { toStandard } from '../base/json-schema.ts';
import { BUILT_IN_EQUATIONS } from '../equations/table.ts';
import { dimensionOf } from '../solve/problem/geometry.ts';
import type { Problem } from '../solve/problem/problem.ts';
import { checkKeys, fileFormula, fileGeometry, keyOf, problemSchemas } from '../solve/problem/schema.ts';
import { resolveEquation } from '../solve/problem/statement.ts';
import { BUILTIN_PATCHES } from '../spline/geometry/builtin.ts';
import { placeOf, scanJson } from './json-syntax.ts';
import { decodeText } from './text.ts';

/** A problem as its file states it. Replace `geometry` by the patch that it names to solve it. */
export interface ProblemFile extends Problem {
  /** A path relative to the problem file, or the name of a built-in patch. */
  readonly geometry: string;
  /** Which patch to take from a geometry file that holds several, counting from 1. */
  readonly patch?: number;
  /** Whether to take the whole of a trimmed surface. */
  readonly untrimmed?: boolean;
}

const MAX_BYTES = 2 ** 22;

const schemas = problemSchemas(BUILT_IN_EQUATIONS, fileFormula(), fileGeometry());

/** Reads a problem file and checks its keys, formulas and constants. `name` is the file's name, for messages. */
export function readProblem(
  source: Uint8Array | string,
  { name = 'input' }: { name?: string } = {},
): ProblemFile {
  if (source.length > MAX_BYTES) {
    throw new TsplineError(
      'limit',
      `${name}: a problem file holds at most 4 MiB. Check that this is the right file.`,
    );
  }
  const text = decodeText(source, { name });
  if (text.trim() === '')
    throw new TsplineError('file', `${name}: the file is empty. A problem needs "geometry" and "equation".`);
  scanJson(text, name);
  const problem = JSON.parse(text);
  // A geometry file may hold a surface or a volume. Until it is read, a problem that suits either passes.
  const known = dimensionOf(problem?.geometry);
  const faults = (known ? [known] : looksSpatial(problem) ? [3, 2] : [2, 3]).map((dimension) =>
    faultOf(problem, dimension),
  );
  if (faults.every(Boolean)) {
    const line = lineOf(text, faults[0]?.key ?? '');
    throw located(faults[0], line === undefined ? name : `${name}, line ${line}`, 'file');
  }
  return problem;
}

function faultOf(problem: Problem, dimension: number): TsplineError | undefined {
  try {
    checkKeys(schemas, problem, dimension);
    resolveEquation(problem, 1, dimension);
    return undefined;
  } catch (error) {
    if (error instanceof TsplineError) return error;
    throw error;
  }
}

/** Whether a problem speaks of z or of a face in w, or has a vector of three. It only chooses which fault to report. */
function looksSpatial(value: unknown, key = ''): boolean {
  if (
    /^w[01]$/.test(key) ||
    (typeof value === 'string' && key !== 'geometry' && /\b(n?z|w[01])\b/.test(value))
  )
    return true;
  if (
    Array.isArray(value) &&
    value.length === 3 &&
    value.every((entry) => typeof entry !== 'object' || entry === null) &&
    key !== 'on'
  )
    return true;
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.entries(value).some(([name, one]) => looksSpatial(one, name))
  );
}

/** The line of a key or, if it is missing, of the nearest key around it. */
function lineOf(text: string, key: string): number | undefined {
  let found: number | undefined;
  scanJson(text, '', (path, offset) => {
    const member = keyOf(path);
    if (key === member || key.startsWith(`${member}.`) || key.startsWith(`${member}[`)) found = offset;
  });
  return found === undefined ? undefined : placeOf(text, found).line;
}

/** @internal The content of schema/problem.schema.json. */
export function problemJsonSchema(): object {
  const excluding = (...geometries: object[]): { not: object } => ({
    not: { type: 'object', required: ['geometry'], properties: { geometry: { anyOf: geometries } } },
  });
  const otherGeometries = [
    excluding({ type: 'object', required: ['box'] }),
    excluding({ enum: [...BUILTIN_PATCHES] }, { type: 'object', required: ['rectangle'] }),
  ];
  const { schemas: anyOf, definitions } = toStandard(
    otherGeometries.flatMap((others, k) =>
      schemas.types.map((type) => ({ ...schemas.of(type, 2 + k), ...others })),
    ),
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A tspline problem file',
    anyOf,
    definitions,
  };
}
