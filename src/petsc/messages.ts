// What the main process sends to the assemblers. driver.py hands it on unread, and describes the way it takes.

import type { Constraints } from '../assembly/dirichlet.ts';
import type { Roller } from '../assembly/sliding.ts';
import { badInput } from '../base/checks.ts';
import { loadMesh, saveMesh } from '../formats/model/model.ts';
import { SavedValue } from '../formats/model/record.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import { isPatchList, patchesOf } from '../solve/problem/geometry.ts';
import type { AnyProblem } from '../solve/problem/problem.ts';

interface SentMesh {
  /** As in a model file. */
  readonly record: object;
  readonly directions: number;
  readonly maxElements: number;
}

export type Message =
  | { readonly kind: 'problem'; readonly problem: AnyProblem }
  /** It is answered with the diagonal. */
  | { readonly kind: 'assemble'; readonly meshes: readonly SentMesh[] }
  | { readonly kind: 'multiply' | 'multiplyByNorm'; readonly vector: Float64Array }
  /** It is answered with the rows themselves, which go to PETSc. */
  | ({
      readonly kind: 'hold';
      readonly rhs: Float64Array;
      readonly rollers: ReadonlyMap<number, Roller>;
    } & Constraints);

function checkIsData(value: unknown, key: string): void {
  if (typeof value === 'function')
    throw badInput(
      key,
      `${key} is a function, which PETSc's ranks cannot be sent.`,
      'Write it as a formula in text.',
    );
  if (typeof value !== 'object' || value === null) return;
  for (const [name, item] of Object.entries(value)) checkIsData(item, key ? `${key}.${name}` : name);
}

/** The problem as plain data. */
export function sendProblem({ geometry, ...rest }: AnyProblem): AnyProblem {
  checkIsData(rest, '');
  const patches = patchesOf(geometry).map(({ degree, knots, dimension, points, weights }) => ({
    degree,
    knots,
    dimension,
    points,
    weights,
  }));
  const plain: object = { ...(isPatchList(geometry) && geometry), patches };
  return { ...rest, geometry: plain } as AnyProblem;
}

export function sendMesh(mesh: BaseMesh): SentMesh {
  return { record: saveMesh(mesh), directions: mesh.degree.length, maxElements: mesh.maxElements };
}

export function receiveMesh({ record, directions, maxElements }: SentMesh): BaseMesh {
  return loadMesh(new SavedValue(record), directions, maxElements);
}
