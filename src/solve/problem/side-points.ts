// The variables of formulas at given places of a patch, before there is any mesh.

import type { AnyDomain } from '../../domain/domain.ts';
import { netsOf } from '../../domain/patch-map.ts';
import { type AnySide, directionAcross, directionsAlong, isUpper } from '../../domain/sides.ts';
import { AXES, NORMALS, PATCH } from '../../formula/graph.ts';
import type { SamplePoints } from '../../formula/sampler.ts';
import { cofactors, jacobianAt, tangentsOf } from '../jacobian.ts';

/** The range of the parameter that runs along a side. A face of a volume is never cut, so there any range will do. */
export function rangeOf(
  { patches, directions }: AnyDomain,
  { patch, side }: AnySide,
): [from: number, to: number] {
  const along = directionsAlong(side, directions)[0];
  return [patches[patch].domain[along], patches[patch].domain[along + directions]];
}

/** At interleaved parameters. With a side, they lie on it, and the variables include its normal. */
function pointsAt(
  { patches, directions }: AnyDomain,
  patch: number,
  parameters: readonly number[],
  side?: AnySide['side'],
): SamplePoints {
  const count = parameters.length / directions;
  const given = Float64Array.from(parameters);
  const { value } = patches[patch].evaluate(given);
  const columns: Record<string, Float64Array> = { [PATCH]: new Float64Array(count).fill(patch + 1) };
  for (let axis = 0; axis < directions; axis++) {
    const column = new Float64Array(count);
    for (let k = 0; k < count; k++) column[k] = value[k * directions + axis];
    columns[AXES[axis]] = column;
  }
  // Few formulas ask for the normal, and it costs several times as much as the point.
  let normals: Float64Array[] | undefined;
  for (let axis = 0; side && axis < directions; axis++) {
    const get = (): Float64Array => {
      normals ??= normalsAt(patches[patch], given, side);
      return normals[axis];
    };
    Object.defineProperty(columns, NORMALS[axis], { get, enumerable: true });
  }
  return { count, columns };
}

/** Each component of the outward unit normal. */
function normalsAt(
  patch: AnyDomain['patches'][number],
  parameters: Float64Array,
  side: AnySide['side'],
): Float64Array[] {
  const directions = patch.degree.length;
  const tangents = tangentsOf(patch.evaluate(parameters, { derivatives: 1 }), directions);
  const outwards = netsOf(patch).orientation * (isUpper(side) ? 1 : -1);
  const normals = Array.from(
    { length: parameters.length / directions },
    (_, k) => cofactors(jacobianAt(tangents, k))[directionAcross(side)],
  );
  return patch.degree.map((_, axis) =>
    Float64Array.from(normals, (normal) => (outwards * normal[axis]) / (Math.hypot(...normal) || 1)),
  );
}

/** At parameters along a side; on a face, two for each point. */
export function pointsOnSide(
  domain: AnyDomain,
  { patch, side }: AnySide,
  along: readonly number[],
): SamplePoints {
  const { directions, patches } = domain;
  const across = directionAcross(side);
  const fixed = patches[patch].domain[across + (isUpper(side) ? directions : 0)];
  const parameters = [];
  for (let k = 0; k < along.length; k += directions - 1)
    for (let d = 0; d < directions; d++)
      parameters.push(d === across ? fixed : along[k + d - Number(d > across)]);
  return pointsAt(domain, patch, parameters, side);
}

/** At shares from 0 to 1 of both directions of a face. */
export function pointsOnFace(
  domain: AnyDomain,
  face: AnySide,
  shares: readonly (readonly number[])[],
): SamplePoints {
  const box = domain.patches[face.patch].domain;
  const along = directionsAlong(face.side, 3);
  return pointsOnSide(
    domain,
    face,
    shares.flatMap((own) => along.map((d, k) => (1 - own[k]) * box[d] + own[k] * box[d + 3])),
  );
}

/** At a few points inside a patch. */
export function pointsInside(domain: AnyDomain, patch: number): SamplePoints {
  const { directions } = domain;
  const box = domain.patches[patch].domain;
  const shares = [0.21, 0.53, 0.86];
  const parameters = Array.from({ length: directions * 3 ** directions }, (_, k) => {
    const d = k % directions;
    return box[d] + shares[Math.floor(k / directions / 3 ** d) % 3] * (box[d + directions] - box[d]);
  });
  return pointsAt(domain, patch, parameters);
}
