import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** The path of a public sample file, such as `g2/sphere.g2`, in the folder that TSPLINE_DATA names. */
export function dataPath(name) {
  const folder = process.env.TSPLINE_DATA;
  if (!folder || !existsSync(folder))
    throw new Error('Set TSPLINE_DATA to the folder of public sample files.');
  return resolve(folder, name);
}
