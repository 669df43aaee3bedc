// Checks a value against the part of JSON Schema that problems need. Every run starts with such a check, and a package
// for it takes longer to load than a small problem takes to solve.

export interface Schema {
  readonly type?: keyof typeof TYPES;
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly minLength?: number;
  readonly items?: Schema;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | false;
  readonly anyOf?: readonly Schema[];
  readonly description?: string;
  /** Not of the standard: what belongs in this place, in words. */
  readonly expected: string;
  /** The same for a value of the right type and the wrong size, if that differs. */
  readonly expectedSize?: string;
  /** Not of the standard: a test for values that JSON does not have. */
  readonly accepts?: (value: unknown) => boolean;
}

export interface Fault {
  readonly kind: 'type' | 'size' | 'keys';
  readonly path: readonly (string | number)[];
  readonly value: unknown;
  readonly schema: Schema;
  /** The keys that the schema does not know. */
  readonly keys?: readonly string[];
}

const TYPES = {
  null: (value: unknown) => value === null,
  boolean: (value: unknown) => typeof value === 'boolean',
  integer: Number.isSafeInteger,
  number: Number.isFinite,
  string: (value: unknown) => typeof value === 'string',
  array: Array.isArray,
  object: (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value),
};

/** All faults of a value, in the order of the schema's keys. A key whose value is undefined counts as absent. */
export function faultsOf(schema: Schema, value: unknown, path: Fault['path'] = []): Fault[] {
  const { type, anyOf, items } = schema;
  const fault = (kind: Fault['kind']): Fault => ({ kind, path, value, schema });
  if (anyOf) return nearestFaults(anyOf, value, path) ?? [fault('type')];
  if (
    (type && !TYPES[type](value)) ||
    schema.enum?.includes(value) === false ||
    schema.accepts?.(value) === false
  )
    return [fault('type')];
  if (type === 'object') return faultsOfMembers(schema, value as Record<string, unknown>, path);
  // Spreading turns the holes of a list into entries.
  const faults = items
    ? [...(value as unknown[])].flatMap((item, k) => faultsOf(items, item, [...path, k]))
    : [];
  return hasRightSize(schema, value) ? faults : [fault('size'), ...faults];
}

function hasRightSize(schema: Schema, value: unknown): boolean {
  const size = typeof value === 'number' ? value : (value as { length?: number } | null)?.length;
  const least = schema.minimum ?? schema.minItems ?? schema.minLength ?? -Infinity;
  const most = schema.maximum ?? schema.maxItems ?? Infinity;
  return size === undefined || !(size < least || size > most || size <= (schema.exclusiveMinimum ?? NaN));
}

function faultsOfMembers(schema: Schema, value: Record<string, unknown>, path: Fault['path']): Fault[] {
  const { properties = {}, required = [], additionalProperties: other } = schema;
  const faults = Object.keys(properties)
    .filter((key) => value[key] !== undefined || required.includes(key))
    .flatMap((key) => faultsOf(properties[key], value[key], [...path, key]));
  const keys = Object.keys(value).filter((key) => !Object.hasOwn(properties, key));
  if (other) return faults.concat(keys.flatMap((key) => faultsOf(other, value[key], [...path, key])));
  return other === false && keys.length > 0
    ? [...faults, { kind: 'keys', path, value, schema, keys }]
    : faults;
}

/** The faults of a value in the form that it comes nearest to, or undefined if it is like none. */
function nearestFaults(forms: readonly Schema[], value: unknown, path: Fault['path']): Fault[] | undefined {
  const attempts: Fault[][] = [];
  for (const form of forms) {
    const faults = faultsOf(form, value, path);
    if (faults.length === 0) return faults;
    attempts.push(faults);
  }
  const wrongSize = attempts.filter((faults) => faults.every(({ kind }) => kind === 'size'));
  if (wrongSize.length === 1) return wrongSize[0];
  const weight = (faults: readonly Fault[]): number =>
    faults.reduce((sum, { keys }) => sum + (keys?.length ?? 1), 0);
  return attempts
    .filter((faults) => faults.every((fault) => fault.path.length > path.length || fault.kind === 'keys'))
    .sort((a, b) => weight(a) - weight(b))[0];
}

/** Schemas in the standard's words alone, with each object and choice of forms written once, in `definitions`. */
export function toStandard(schemas: readonly Schema[]): { schemas: object[]; definitions: object } {
  const names = new Map<string, string>();
  const definitions: Record<string, object> = {};
  function convert({ expected: _, expectedSize: __, description, ...schema }: Schema): object {
    const { items, anyOf, properties, additionalProperties: other } = schema;
    const plain = {
      ...schema,
      ...(items && { items: convert(items) }),
      ...(anyOf && { anyOf: anyOf.map(convert) }),
      ...(other && { additionalProperties: convert(other) }),
      ...(properties && {
        properties: Object.fromEntries(Object.entries(properties).map(([key, one]) => [key, convert(one)])),
      }),
    };
    if (!anyOf && !properties) return { ...(description && { description }), ...plain };
    const text = JSON.stringify(plain);
    const name = names.get(text) ?? `form${names.size}`;
    names.set(text, name);
    definitions[name] = plain;
    const reference = { $ref: `#/definitions/${name}` };
    // Draft 7 ignores whatever stands beside a reference.
    return description ? { description, allOf: [reference] } : reference;
  }
  return { schemas: schemas.map(convert), definitions };
}
