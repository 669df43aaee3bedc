import { type GeometryOptions, type Model, readGeometry, readModel } from 'tspline/formats';
import { TsplineError } from 'tspline/mesh';
import { inspect } from './inspect.ts';

/** The largest mesh that the page draws. */
export const MAX_ELEMENTS = 2_000_000;

/** The bytes that a run may take; a browser gives a tab less than a machine has. */
export const MAX_MEMORY = 2e9;

/** A file that is read whole becomes one string, and a string holds little more than this. */
const MAX_WHOLE_BYTES = 500e6;

export async function readWhole(file: File): Promise<Uint8Array> {
  if (file.size <= MAX_WHOLE_BYTES) return new Uint8Array(await file.arrayBuffer());
  const message = `${file.name} is larger than ${MAX_WHOLE_BYTES / 1e6} MB, the most for a model, geometry or problem file. Check that it is the right file.`;
  throw new TsplineError('limit', message);
}

/** A saved model, or the model of a geometry file on its initial mesh. */
export async function openModel(file: File, choice: GeometryOptions = {}): Promise<Model> {
  const { name } = file;
  const bytes = await readWhole(file);
  if ((await inspect(file)).kind === 'model') return readModel(bytes, { name, maxElements: MAX_ELEMENTS });
  const patch = readGeometry(bytes, { ...choice, name });
  return { kind: 'surface', patch, mesh: patch.createMesh({ maxElements: MAX_ELEMENTS }) };
}
