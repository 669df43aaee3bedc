import { describe, expect, it } from 'vitest';
import { cellChildren, isInPatch, Mesh } from '../../src/mesh/index.ts';
import * as paper from '../support/paper.ts';
import { seededRandom } from '../support/random.ts';
import { boxesOf, cellsOf, everyDegree, expectRefusal, randomMarks, randomMesh, sorted } from './support.ts';

function circleMesh(level) {
  const mesh = new Mesh({ grid: [40, 35] });
  mesh.refineToLevel({ circle: { centre: [30, 30], radius: 4 } }, level);
  return mesh;
}

describe('the numbering', () => {
  it('is dense, by level first, and the same in every form', () => {
    const mesh = circleMesh(6);
    const cells = Array.from({ length: mesh.size }, (_, k) => mesh.element(k));
    const { level, i, j } = mesh.elements();
    expect(Array.from(level, (_, k) => [level[k], i[k], j[k]])).toEqual(cells);
    expect([...mesh.allElements()]).toEqual(cells);
    expect(cells.map((cell) => mesh.indexOf(cell))).toEqual(cells.map((_, k) => k));
    expect(level).toEqual(level.toSorted());
  });

  it('does not depend on how the mesh was made', () => {
    const first = circleMesh(5);
    const second = randomMesh(seededRandom(1), { grid: [40, 35] }, 30);
    expect(first.overlay(second).elements()).toEqual(second.overlay(first).elements());
  });

  it('has no number for a cell that is no element', () => {
    const mesh = new Mesh({ grid: [2, 2] });
    mesh.refine([0]);
    const cells = [
      [0, 0, 0],
      [2, 0, 0],
      [1, 2, 0],
      [0, 2, 0],
      [0, -1, 1],
      [0, 1.5, 0],
      [0, 2 ** 32 + 1, 0],
      [-1, 0, 0],
    ];
    expect(cells.map((cell) => mesh.indexOf(cell))).toEqual(cells.map(() => -1));
  });

  it('lets numbers, cells and selections mark alike', () => {
    const mesh = circleMesh(4);
    const selection = mesh.elementsInBox([25, 28, 33, 31]);
    const numbers = [...selection].map((cell) => mesh.indexOf(cell));
    const results = [selection, [...selection], [...numbers, ...numbers], Uint32Array.from(numbers)].map(
      (marks) => {
        const copy = mesh.clone();
        return [copy.refine(marks), copy.elements()];
      },
    );
    for (const result of results) expect(result).toEqual(results[0]);
  });
});

describe('a mesh', () => {
  it('changes independently of its clones, selections and earlier arrays', () => {
    const mesh = circleMesh(3);
    const copy = mesh.clone();
    const before = cellsOf(mesh);
    const marks = mesh.elementsAt([[26, 30]]);
    const closure = mesh.closure(marks);
    const closed = sorted(closure);
    mesh.refine(closure);
    mesh.refine(mesh.allElements());
    expect(cellsOf(copy)).toEqual(before);
    expect(sorted(closure)).toEqual(closed);
    expect(mesh.elements().level.length).toBe(mesh.size);
    expect(copy.refine(marks).generated).toBe(2 * closed.length);
  });

  it('cannot change once frozen, but its clone can', () => {
    const mesh = circleMesh(1).freeze();
    for (const change of [
      () => mesh.refine([0]),
      () => mesh.coarsen([0]),
      () => mesh.refineToLevel('all', 1),
    ])
      expectRefusal(change, 'input', /clone/);
    expect(mesh.clone().refine([0]).generated).toBe(2);
  });

  it('reports bounds in short decimals where they are', () => {
    expect(new Mesh({ grid: [10, 6], domain: [0, 0.1, 1, 0.7] }).bounds([2, 7, 3])).toEqual([
      0.35, 0.25, 0.4, 0.3,
    ]);
  });
});

describe('coarsening', () => {
  it('takes a refinement back', () => {
    for (const { grid, degree, random } of everyDegree()) {
      const mesh = randomMesh(random, { grid, degree }, 14);
      const before = cellsOf(mesh);
      const closure = mesh.closure(randomMarks(random, mesh));
      mesh.refine(closure);
      expect(mesh.coarsen([...closure].flatMap(cellChildren))).toEqual({
        marked: 2 * closure.size,
        merged: closure.size,
      });
      expect(cellsOf(mesh)).toEqual(before);
    }
  });

  it('joins exactly the marked pairs that admissibility allows', () => {
    let kept = 0;
    for (const { grid, degree, random } of everyDegree().filter(({ degree: [p, q] }) => p + q < 9)) {
      const mesh = randomMesh(random, { grid, degree }, 7);
      const before = boxesOf(mesh.allElements());
      const marks = [...mesh.allElements()].filter(() => random() < 0.8);
      const marked = new Set(sorted(boxesOf(marks)));
      mesh.coarsen(marks);
      const after = boxesOf(mesh.allElements());
      expect(paper.isAdmissible(after, grid, degree)).toBe(true);
      expect(paper.difference(before, after).every((box) => marked.has(String(box)))).toBe(true);
      for (const [level, i, j] of marks.filter((cell) => cell[0] > 0 && mesh.indexOf(cell) >= 0)) {
        const parent = level % 2 ? [level - 1, i >> 1, j] : [level - 1, i, j >> 1];
        const pair = boxesOf(cellChildren(parent));
        if (!pair.every((box) => marked.has(String(box)))) continue;
        expect(
          paper.isAdmissible([...paper.difference(after, pair), ...boxesOf([parent])], grid, degree),
        ).toBe(false);
        kept++;
      }
    }
    expect(kept).toBeGreaterThan(20);
  });

  it('of everything leads back to the grid through admissible meshes', () => {
    const mesh = circleMesh(7);
    while (mesh.coarsen(mesh.allElements()).merged > 0) {
      const rebuilt = new Mesh({ grid: [40, 35] });
      for (let level = 0; level < mesh.maxLevel; level++)
        rebuilt.refine([...rebuilt.allElements()].filter((cell) => mesh.isBisected(...cell)));
      expect(rebuilt.size).toBe(mesh.size);
    }
    expect([mesh.size, mesh.maxLevel]).toEqual([1400, 0]);
  });
});

it('isInPatch takes one degree for both directions, as a mesh does', () => {
  const inPatch = (i, j) => isInPatch([0, i, j], [0, 0, 0], 3);
  expect([inPatch(1, 2), inPatch(2, 2), inPatch(1, 3)]).toEqual([true, false, false]);
});
