import { derivativesIn } from '../../assembly/batch.ts';
import type { TsplineError } from '../../base/error.ts';
import { type Fault, faultsOf, type Schema } from '../../base/json-schema.ts';
import { printable, quote, suggest } from '../../base/names.ts';
import type { EquationDefinition, Key } from '../../equations/definition.ts';
import { BUILT_IN_EQUATIONS, EQUATIONS } from '../../equations/table.ts';
import { problemError } from '../../formula/quantities.ts';
import { MAX_DEGREE } from '../../mesh/options.ts';
import { sidesIn } from '../../spline/space/sides.ts';

/** The schemas of problems, which are built when they are needed. */
export interface ProblemSchemas {
  readonly types: readonly string[];
  of(type: string, dimension: number): Schema;
}

/** An object with these keys and no others. */
function section(properties: Record<string, Schema>, ...required: string[]): Schema {
  const expected = `an object with keys from ${keysOf(properties).join(', ')}`;
  return {
    type: 'object',
    properties,
    ...(required.length > 0 && { required }),
    additionalProperties: false,
    expected,
  };
}

function keysOf(properties: Schema['properties'] = {}): string[] {
  return Object.keys(properties).filter((key) => key !== '$schema');
}

function choice(...values: string[]): Schema {
  return { enum: values, expected: values.map((value) => `"${value}"`).join(' or ') };
}

function either(anyOf: Schema[], expected: string): Schema {
  return { anyOf, expected };
}

function count(minimum: number): Schema {
  return { type: 'integer', minimum, expected: `a whole number, ${minimum} or more` };
}

function list(items: Schema, expected: string, minItems?: number, maxItems?: number): Schema {
  return { type: 'array', items, ...(minItems && { minItems }), ...(maxItems && { maxItems }), expected };
}

/** A list with an entry for each direction. `wanted` is given the words for that many. */
function perAxis(item: Schema, dimension: number, wanted: (list: string) => string): Schema {
  return list(item, wanted(dimension === 2 ? 'a pair of' : 'three'), dimension, dimension);
}

function described(schema: Schema, description: string): Schema {
  return { ...schema, description };
}

const flag: Schema = { type: 'boolean', expected: 'true or false' };
const text: Schema = { type: 'string', minLength: 1, expected: 'text' };
const number: Schema = { type: 'number', expected: 'a number' };
const numbers = list(number, 'a list of numbers');
const share: Schema = {
  type: 'number',
  exclusiveMinimum: 0,
  maximum: 1,
  expected: 'a number above 0 and at most 1',
};
const degrees = `a whole number from 2 to ${MAX_DEGREE}, or one for each direction`;
const degree: Schema = { type: 'integer', minimum: 2, maximum: MAX_DEGREE, expected: degrees };

const stop = section({
  estimate: described(
    { type: 'number', exclusiveMinimum: 0, expected: 'a positive number' },
    'The error estimate to reach.',
  ),
  relative: described(share, "The share of the solution's energy norm that the estimate is to reach."),
  functions: described(count(1), 'The number of functions to reach.'),
  level: described(count(0), 'The element level to reach.'),
  steps: described(count(1), 'The number of solves.'),
});

const settings = (dimension: number): Record<string, Schema> => ({
  ...(dimension === 3 && {
    closure: described(choice('narrow', 'published'), 'The neighbourhood that refinement closes marks with.'),
  }),
  glue: described(flag, 'If false, sides that touch stay apart.'),
  glueTolerance: described(
    { type: 'number', minimum: 0, expected: 'a distance', expectedSize: 'a distance of 0 or more' },
    'How near two sides must be to be glued.',
  ),
  breaks: described(
    perAxis(numbers, dimension, (list) => `${list} lists of parameters, one for each direction`),
    'The parameters that get a C0 line.',
  ),
  floating: described(flag, 'Accept a body that nothing holds, if its loads balance.'),
  $schema: { type: 'string', expected: 'text' },
  patch: described(count(1), 'Which patch of the geometry file to take, counting from 1.'),
  untrimmed: described(flag, 'Take the whole of a trimmed surface.'),
  grid: described(
    perAxis(
      count(1),
      dimension,
      (list) => `${list} whole numbers, such as [${new Array(dimension).fill(4).join(', ')}]`,
    ),
    'Elements per knot span at the start.',
  ),
  degree: described(
    either([degree, perAxis(degree, dimension, () => degrees)], degrees),
    "The spline degree: 3 by default, or the geometry's if higher.",
  ),
  theta: described(share, 'The share of the squared estimate that each step marks.'),
  solver: described(
    choice('auto', 'direct', 'multilevel'),
    'The linear solver. The default, auto, chooses by size.',
  ),
  stop: described(
    stop,
    'The run ends at the first step that reaches any of these. The default is 10,000 functions.',
  ),
});

const MAX_COMPONENTS = 32;

/** The schema of each kind of key, given that of a formula. */
function kindsOf(formula: Schema, dimension: number): Record<Extract<Key['kind'], string>, Schema> {
  const derivative = choice(...derivativesIn(dimension).map((axes) => (axes ? `d${axes}` : 'value')));
  const partial = `${dimension === 2 ? 'a pair of' : 'three'} formulas or nulls, or "exact"`;
  const tensor = 'a number, a formula, or a matrix as a list of rows';
  const each = 'a formula, or one for each component';
  const formulaOrNull = either([formula, { type: 'null', expected: 'null' }], formula.expected);
  const components = list(count(0), 'a pair of whole numbers', 2, 2);
  const term = section(
    { test: derivative, trial: derivative, coefficient: formula, components },
    'test',
    'trial',
  );
  return {
    scalar: formula,
    flag,
    tensor: either([formula, list(list(formula, 'a row of formulas'), tensor)], tensor),
    vector: perAxis(formula, dimension, (list) => `${list} formulas, one for each axis`),
    partial: either([choice('exact'), perAxis(formulaOrNull, dimension, () => partial)], partial),
    each: either([formula, list(formulaOrNull, each)], each),
    count: { ...count(1), maximum: MAX_COMPONENTS, expected: `a whole number from 1 to ${MAX_COMPONENTS}` },
    terms: { ...list(term, 'a list of terms', 1), expectedSize: 'at least one term' },
  };
}

/** A file and a program differ in the equations that they may name, and in what they may give as a formula and as the geometry. */
export function problemSchemas(
  equations: Readonly<Record<string, EquationDefinition>>,
  formula: Schema,
  geometry: Schema,
): ProblemSchemas {
  const known = new Map<string, Schema>();
  return {
    types: Object.keys(equations),
    of(type, dimension) {
      const schema =
        known.get(type + dimension) ?? problemSchema(type, equations[type], dimension, formula, geometry);
      known.set(type + dimension, schema);
      return schema;
    },
  };
}

function problemSchema(
  type: string,
  definition: EquationDefinition,
  dimension: number,
  formula: Schema,
  geometry: Schema,
): Schema {
  const { law, keys, exact, conditions, pointLoad } = definition;
  const kinds = kindsOf(formula, dimension);
  const sides = sidesIn(dimension);
  const schemaOf = ({ kind, description }: Key): Schema =>
    described(typeof kind === 'string' ? kinds[kind] : choice(...kind), description);
  /** A key that has an example is required. */
  const sectionWith = (
    first: Record<string, Schema>,
    keys: Record<string, Key>,
    ...required: string[]
  ): Schema =>
    section(
      { ...first, ...Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, schemaOf(key)])) },
      ...required,
      ...Object.keys(keys).filter((name) => keys[name].example !== undefined),
    );
  const { expected: types } = choice(...Object.keys(BUILT_IN_EQUATIONS));
  const own: Record<string, Key> = Object.assign({}, ...conditions.map(({ keys }) => keys));
  const side = sectionWith({}, own);
  const place = either([text, count(1)], 'the name of a side or boundary');
  const listed = sectionWith(
    {
      name: described(text, 'What its reaction is called.'),
      on: described(
        either(
          [place, list(place, 'at least one name', 1)],
          'the name of a side or boundary, or a list of such',
        ),
        'The default is all outer sides.',
      ),
      where: described(formula, 'Keeps the part of those sides on which it holds.'),
    },
    own,
  );
  const [[fixing, value]] = Object.entries(own);
  const point = sectionWith(
    {
      at: perAxis(number, dimension, (list) => `${list} coordinates`),
      name: described(text, 'What the reaction of a support is called.'),
    },
    { [pointLoad]: { ...value, description: 'A load at the point.' }, [fixing]: value },
    'at',
  );
  const bySide = section(Object.fromEntries(sides.map((name) => [name, side])));
  return section(
    {
      geometry,
      let: described(
        { type: 'object', additionalProperties: formula, expected: 'an object of named formulas' },
        'Names for use in other formulas.',
      ),
      equation: sectionWith({ type: { enum: [type], description: law, expected: types } }, keys, 'type'),
      exact: schemaOf({
        ...exact,
        description: 'The exact solution. It supplies missing data, and errors are measured against it.',
      }),
      boundary: described(
        either([bySide, list(listed, 'a list of conditions')], `${bySide.expected}, or a list of conditions`),
        'A side that is not listed takes the values of exact, or else is free. In a list, a later condition wins.',
      ),
      points: described(list(point, 'a list of points'), 'Loads and supports at single points.'),
      ...settings(dimension),
    },
    'geometry',
    'equation',
  );
}

/** Checks the keys of a problem and the kinds of their values, and throws for the first fault. */
export function checkKeys(schemas: ProblemSchemas, problem: unknown, dimension: number): void {
  const equation = Object((problem as { equation?: unknown } | null)?.equation);
  // Without a valid type, the keys tell which equation is meant.
  const likeness = (type: string): number =>
    type === equation.type
      ? Infinity
      : Object.keys(EQUATIONS[type].keys).filter((key) => key in equation).length;
  const type = schemas.types.reduce((best, other) => (likeness(other) > likeness(best) ? other : best));
  const faults = faultsOf(schemas.of(type, dimension), problem);
  if (faults.length === 0) return;
  // The type decides which keys are valid, and a misspelt key explains a missing one.
  const wrongType = faults.find(({ path, value }) => keyOf(path) === 'equation.type' && value !== undefined);
  throw explain(wrongType ?? faults.find(({ keys }) => keys) ?? faults[0]);
}

/** A formula in a problem file. */
export function fileFormula(): Schema {
  return either([number, { type: 'string', expected: 'text' }], 'a number, or a formula in quotes');
}

/** The geometry of a problem file. */
export function fileGeometry(): Schema {
  const expected =
    'the path of a geometry file, the name of a built-in patch, { "rectangle" }, { "box" }, the options of a patch, or a list of such';
  const corners = (...names: string[]): Schema => ({
    ...list(number, numbers.expected, names.length, names.length),
    expectedSize: names.join(', '),
  });
  const degrees = 'a degree, or one for each direction';
  const options = section(
    {
      degree: either([count(1), list(count(1), degrees, 2, 3)], degrees),
      knots: list(numbers, 'a knot vector for each direction', 2, 3),
      points: described(numbers, 'The coordinates of the control points, u fastest.'),
      dimension: { enum: [2, 3], expected: '2 or 3' },
      weights: numbers,
      domain: numbers,
      name: text,
      unit: text,
    },
    'degree',
    'knots',
    'points',
  );
  const forms = [
    { ...text, expected },
    section({ rectangle: corners('x0', 'y0', 'x1', 'y1') }, 'rectangle'),
    section({ box: corners('x0', 'y0', 'z0', 'x1', 'y1', 'z1') }, 'box'),
    options,
  ];
  return described(
    either([...forms, list(either(forms, expected), expected, 1)], expected),
    'A path relative to this file, the name of a built-in patch, a patch, or a list of such.',
  );
}

/** A path as messages write it, such as `boundary.u0.traction[1]`. */
export function keyOf(path: readonly PropertyKey[]): string {
  const parts = path.map((part) =>
    typeof part === 'number' ? `[${part}]` : `.${printable(String(part).slice(0, 60))}`,
  );
  return parts.join('').replace(/^\./, '');
}

function explain({ kind, path, value, schema, keys }: Fault): TsplineError {
  if (keys)
    return problemError(
      keyOf([...path, keys[0]]),
      'unknown key.',
      suggest(keys[0], keysOf(schema.properties)),
    );
  const key = keyOf(path) || 'problem';
  const expected = (kind === 'size' && schema.expectedSize) || schema.expected;
  if (value === undefined) return problemError(key, 'this key is missing.', `Give ${expected}.`);
  return problemError(key, `expected ${expected}, but found ${show(value)}.`);
}

function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') return depth > 0 ? quote(value) : `the text ${quote(value)}`;
  if (Array.isArray(value))
    return depth > 0 || value.length > 4 ? 'a list' : `[${value.map((item) => show(item, 1)).join(', ')}]`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
