import { describe, expect, it } from 'vitest';
import { complexityConstant, Mesh } from '../../src/mesh/index.ts';
import meshes from '../fixtures/reference/meshes.json';
import pointRefinement from '../fixtures/reference/point-refinement.json';
import { cellsOf, sorted } from './support.ts';

function replay({ grid, degree }, steps) {
  const mesh = new Mesh({ grid, degree });
  for (const marks of steps) mesh.refine(marks);
  return mesh;
}

describe('refinement', () => {
  it.each(meshes)('gives the reference elements and overlay on $grid, degree $degree', (reference) => {
    const mesh = replay(reference, reference.steps);
    expect(cellsOf(mesh)).toEqual(sorted(reference.elements));
    expect(mesh.overlay(replay(reference, reference.otherSteps)).size).toBe(reference.overlaySize);
  });

  it('gives the reference counts after 100 rounds at a point, for all degrees from 2 to 9', () => {
    const sizes = pointRefinement.map((row, p) =>
      row.map((_, q) => {
        const mesh = new Mesh({ grid: [4, 4], degree: [p + 2, q + 2] });
        mesh.refineToLevel({ points: [[2, 2]] }, 100);
        return mesh.size;
      }),
    );
    expect(sizes).toEqual(pointRefinement);
  });

  it('gives the counts of deal.t on the circle', () => {
    const mesh = new Mesh({ grid: [8, 8], domain: [0, 0, 1, 1] });
    const sizes = [mesh.size];
    while (mesh.maxLevel < 15) {
      mesh.refine(mesh.elementsOnCircle([0.5, 0.5], 0.3));
      sizes.push(mesh.size);
    }
    expect(sizes.slice(1, 7)).toEqual([84, 152, 248, 400, 664, 1056]);
    expect([sizes[10], sizes[12], sizes[15]]).toEqual([5316, 11100, 32516]);
  });

  it.each([
    [3, [2, 1, 1], 7],
    [8, [6, 1, 3], 17],
  ])("has the paper's closure after %d rounds in the corner", (rounds, cell, size) => {
    const mesh = new Mesh({ grid: [3, 4], degree: 2 });
    mesh.refineToLevel({ points: [[0, 0]] }, rounds);
    expect(mesh.refine([cell]).generated).toBe(2 * size);
  });

  it('has the complexity constant that the paper prints', () => {
    expect(Math.round(complexityConstant(3))).toBe(12996);
  });
});
