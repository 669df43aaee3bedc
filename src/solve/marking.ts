import { netsOf } from '../domain/patch-map.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import { markDoerfler, numbersAbove } from '../mesh/select/marking.ts';
import type { Face } from '../mesh/types.ts';
import type { BasePatch } from '../spline/geometry/base-patch.ts';
import type { BaseSpace } from '../spline/space/base-space.ts';

/** Splits numbers of the domain's elements into those of each patch's mesh. */
export function byPatch({ spaces }: AnyDomainSpace, elements: ArrayLike<number>): Int32Array[] {
  const sorted = Int32Array.from(elements).sort();
  let [first, next] = [0, 0];
  return spaces.map(({ mesh }) => {
    const [start, offset] = [next, first];
    first += mesh.size;
    while (sorted[next] < first) next++;
    return sorted.subarray(start, next).map((element) => element - offset);
  });
}

/** Indicators that agree to this share differ only by the solver's error. */
const TIE = 1e-6;

/** Dörfler marking. It gives the elements of each patch. `withTies` keeps the mesh of a symmetric problem symmetric. */
export function markElements(
  space: AnyDomainSpace,
  indicators: Float64Array,
  theta: number,
  withTies = false,
): Int32Array[] {
  const fewest = markDoerfler(indicators, theta);
  const marked = byPatch(space, withTies ? tiedWith(fewest, indicators) : fewest);
  return marked.map((own, k) => withCollapsedSides(space.domain.patches[k], space.spaces[k], own));
}

function tiedWith(marked: Int32Array, indicators: Float64Array): Int32Array {
  let least = Infinity;
  for (let k = 0; k < marked.length; k++) least = Math.min(least, indicators[marked[k]]);
  return numbersAbove(indicators, (1 - TIE) * least, Infinity);
}

/**
 * The elements on a collapsed side go together, since they all hold one point. Bisecting only some of those slivers
 * raises the residual beside them, and refinement would creep along the side.
 */
function withCollapsedSides(patch: BasePatch, space: BaseSpace, marked: Int32Array): Int32Array {
  const collapsed = goTogether(patch);
  if (collapsed.length === 0) return marked;
  const isMarked = new Uint8Array(space.mesh.size);
  for (const element of marked) isMarked[element] = 1;
  const { level } = space.mesh.elements();
  for (const side of collapsed) {
    const ring = space.elementsOn(side).map((e) => space.bezier.element[e]);
    const deepest = ring.reduce(
      (most, element) => (isMarked[element] ? Math.max(most, level[element]) : most),
      -1,
    );
    for (const element of ring) if (level[element] <= deepest) isMarked[element] = 1;
  }
  return Int32Array.from(isMarked.keys()).filter((element) => isMarked[element] === 1);
}

/** A face that is a curve, such as the axis of a cylinder, is refined along its length like any other. */
export function goTogether(patch: BasePatch): readonly Face[] {
  return patch.degree.length === 2 ? netsOf(patch).collapsed : [];
}
