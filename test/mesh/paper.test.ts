import { describe, expect, it } from 'vitest';
import { cellBounds, cellChildren, complexityConstant, Mesh, Topology } from '../../src/mesh/index.ts';
import * as paper from '../support/paper.ts';
import { seededRandom } from '../support/random.ts';
import { between, boxesOf, everyDegree, pick, randomMarks, randomMesh, sorted } from './support.ts';

const elementsOf = (mesh) => boxesOf(mesh.allElements());

describe('the mesh and the literal definitions', () => {
  it('agree on patches, closures, refinements and their counts', () => {
    for (const { grid, degree, random } of everyDegree()) {
      const mesh = new Mesh({ grid, degree });
      let literal = paper.initialMesh(grid);
      for (let round = 0; round < 10; round++) {
        const marks = randomMarks(random, mesh);
        // A patch is defined for cells that are no elements too.
        let cell = mesh.element(between(random, 0, mesh.size - 1));
        for (let depth = between(random, 0, 4); depth > 0; depth--) cell = pick(random, cellChildren(cell));
        for (const centre of [marks[0], cell, [0, 0, 0]])
          expect(sorted(boxesOf(mesh.patch(centre)))).toEqual(
            sorted(paper.patch(literal, cellBounds(centre), degree)),
          );

        const closure = paper.closure(literal, boxesOf(marks), degree);
        expect(sorted(boxesOf(mesh.closure(marks)))).toEqual(sorted(closure));
        const next = paper.bisect(literal, closure);
        const generated = paper.difference(next, literal).length;
        expect(mesh.refine(marks)).toEqual({ marked: new Set(sorted(marks)).size, generated });
        literal = next;
      }
      expect(sorted(elementsOf(mesh))).toEqual(sorted(literal));
      expect(mesh.maxLevel).toBe(Math.max(...literal.map(paper.levelOf)));
    }
  });

  it.each([
    [
      [33, 3],
      [3, 4],
      [31.9, 2.9],
    ],
    [
      [2, 34],
      [15, 14],
      [1.1, 32],
    ],
    [
      [5, 3],
      [2, 5],
      [5, 3],
    ],
  ])('agree where a closure crosses tiles: grid %j, degree %j', (grid, degree, point) => {
    const mesh = new Mesh({ grid, degree });
    let literal = paper.initialMesh(grid);
    for (let round = 0; round < 12; round++) {
      const marks = mesh.elementsAt([point]);
      literal = paper.refine(literal, boxesOf(marks), degree);
      mesh.refine(marks);
    }
    expect(sorted(elementsOf(mesh))).toEqual(sorted(literal));
  });

  it.each([
    [4, 4],
    [Math.PI, 3.999999],
    [0, 2 - 2 ** -52],
  ])('agree down to level 100 at (%d, %d)', (x, y) => {
    const mesh = new Mesh({ grid: [4, 4], degree: 2 });
    let literal = paper.initialMesh([4, 4]);
    const holds = (from, to, at) => from <= at && (at < to || to === 4);
    for (let round = 0; round < 100; round++) {
      const holders = literal.filter((box) => holds(box[0], box[2], x) && holds(box[1], box[3], y));
      literal = paper.refine(literal, holders, [2, 2]);
      mesh.refine(mesh.elementsAt([[x, y]]));
    }
    expect(mesh.maxLevel).toBe(100);
    expect(sorted(elementsOf(mesh))).toEqual(sorted(literal));
  });

  it('agree on overlays and the refinement relation', () => {
    for (const { grid, degree, random } of everyDegree()) {
      const [first, second] = [5, 3].map((rounds) => randomMesh(random, { grid, degree }, rounds));
      const overlay = first.overlay(second);
      expect(sorted(elementsOf(overlay))).toEqual(
        sorted(paper.overlay(elementsOf(first), elementsOf(second))),
      );
      for (const [fine, coarse] of [
        [first, second],
        [overlay, first],
        [second, overlay],
        [first, first],
      ])
        expect(fine.refines(coarse)).toBe(paper.isRefinedBy(elementsOf(coarse), elementsOf(fine)));
    }
  });
});

/** Two sequences of meshes from one grid, each step with its marks; `closed` chooses ref or bare bisection. */
function randomHistories(seed, closed) {
  const random = seededRandom(seed);
  const degree = [between(random, 2, 9), between(random, 2, 9)];
  const grid = [between(random, 2, 4), between(random, 2, 4)];
  const history = () => {
    const mesh = new Mesh({ grid, degree });
    const steps = [];
    let cells = [...mesh.allElements()];
    for (let round = 0; round < 7; round++) {
      const before = boxesOf(cells);
      const mark = cells[Math.floor((1 - random() ** 4) * (cells.length - 1e-6))];
      if (closed) mesh.refine([mark]);
      cells = closed
        ? [...mesh.allElements()]
        : [...cells.filter((cell) => cell !== mark), ...cellChildren(mark)];
      steps.push({ before, mark: cellBounds(mark), after: boxesOf(cells) });
    }
    return { steps, mesh, last: boxesOf(cells) };
  };
  const [first, second] = [history(), history()];
  const overlay = closed
    ? elementsOf(first.mesh.overlay(second.mesh))
    : paper.overlay(first.last, second.last);
  return { grid, degree, steps: first.steps, mesh: first.last, other: second.last, overlay };
}

function extendedMesh(boxes, degree) {
  const { x0, y0, x1, y1 } = new Topology(boxes, { degree }).extendedMesh();
  return Array.from(x0, (_, k) => [x0[k], y0[k], x1[k], y1[k]]);
}

const liesIn = (fine, coarse) => fine.every((box) => coarse.some((other) => paper.contains(other, box)));

const NEED_THE_CLOSURE = {
  'refinement stays admissible': ({ mesh, grid, degree }) => paper.isAdmissible(mesh, grid, degree),
  'levels in a patch drop by at most one': ({ mesh, degree }) =>
    mesh.every((box) =>
      paper.patch(mesh, box, degree).every((other) => paper.levelOf(other) >= paper.levelOf(box) - 1),
    ),
  'a patch is the elements that overlap its rectangle': ({ mesh, degree }) =>
    mesh.every((box) => {
      const size = paper.patchSize(paper.levelOf(box), degree);
      const overlaps = (other) =>
        paper.distance(other, box).every((d, k) => d < size[k] + (other[k + 2] - other[k]) / 2);
      return mesh.filter(overlaps).length === paper.patch(mesh, box, degree).length;
    }),
  'meshes are analysis-suitable': ({ steps, degree }) =>
    steps.every(({ after }) => new Topology(after, { degree }).isAnalysisSuitable()),
  'overlays are admissible': ({ overlay, grid, degree }) => paper.isAdmissible(overlay, grid, degree),
  'extended meshes nest': ({ steps, degree }) =>
    steps.every(({ before, after }) => liesIn(extendedMesh(after, degree), extendedMesh(before, degree))),
};

// Bare bisection generates less, so these hold for it too.
const BOUNDS = {
  'overlays are the coarsest common refinement': ({ mesh, other, overlay }) =>
    liesIn(overlay, mesh) &&
    liesIn(overlay, other) &&
    paper.difference(overlay, [...mesh, ...other]).length === 0,
  'overlays keep the cardinality bound': ({ mesh, other, overlay, grid }) =>
    overlay.length + grid[0] * grid[1] <= mesh.length + other.length,
  'generated elements lie near the mark, at most one level finer': ({ steps, degree }) =>
    steps.every(({ before, mark, after }) =>
      paper.difference(after, before).every((box) => {
        const reach = paper.closureReach(degree).map((d) => d * 2 ** (-paper.levelOf(box) / 2));
        return (
          paper.levelOf(box) <= paper.levelOf(mark) + 1 &&
          paper.distance(box, mark).every((d, k) => d <= reach[k])
        );
      }),
    ),
};

describe('as the paper proves,', () => {
  const [closed, unclosed] = [true, false].map((withClosure) =>
    Array.from({ length: 40 }, (_, seed) => randomHistories(seed, withClosure)),
  );

  it.each(Object.entries({ ...NEED_THE_CLOSURE, ...BOUNDS }))('%s', (_, holds) => {
    expect(closed.findIndex((histories) => !holds(histories))).toBe(-1);
  });

  it.each(Object.entries(NEED_THE_CLOSURE))('"%s" fails with the closure left out', (_, holds) => {
    expect(unclosed.filter((histories) => !holds(histories)).length).toBeGreaterThan(unclosed.length / 10);
  });

  it('at most C(p,q) elements are generated per mark, in long and deep sequences', () => {
    for (const { grid, degree, random } of everyDegree()) {
      const mesh = new Mesh({ grid, degree });
      const initial = mesh.clone();
      let { marked } = mesh.refineToLevel({ points: [[random() * grid[0], random() * grid[1]]] }, 60);
      for (let round = 0; round < 10; round++) marked += mesh.refine(randomMarks(random, mesh)).marked;
      expect(mesh.elementsNotIn(initial).size).toBeLessThanOrEqual(complexityConstant(degree) * marked);
    }
  });
});
