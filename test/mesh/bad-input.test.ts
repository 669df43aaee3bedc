import { describe, expect, it } from 'vitest';
import { Mesh } from '../../src/mesh/index.ts';
import { cellsOf, expectRefusal } from './support.ts';

describe('a new mesh', () => {
  it.each([
    [{ degree: 1 }, /degree 1 .* from 2 to 15/],
    [{ degree: [3, 0] }, /degree \[3, 0\]/],
    [{ degree: 16 }, /degree 16/],
    [{ degree: 2.5 }, /degree 2.5/],
    [{ degree: '3' }, /degree "3"/],
    [{ grid: [0, 4] }, /grid \[0, 4\]/],
    [{ grid: [2.5, 4] }, /grid/],
    [{ grid: '8x8' }, /grid "8x8"/],
    [{ grid: [4, 4, 4] }, /grid/],
    [{ domain: [0, 0, 0, 1] }, /x0 < x1/],
    [{ domain: [0, 0, Number.NaN, 1] }, /domain/],
    [{ grid: [100, 1], domain: [1e15, 0, 1e15 + 1, 1] }, /too narrow/],
    [
      {
        lines: [
          [0, 1, 1],
          [0, 1],
        ],
      },
      /increasing/,
    ],
    [{ lines: [[0], [0, 1]] }, /two or more/],
    [
      {
        lines: [
          [0, 1],
          [0, 1],
        ],
        grid: [1, 1],
      },
      /either/,
    ],
    [
      {
        grid: [2, 1],
        multiplicity: [
          [4, 4, 4],
          [4, 4],
        ],
      },
      /1 to 3 inside/,
    ],
    [{ multiplicity: [[4, 4]] }, /each direction/],
    [{ maxElements: 0 }, /element limit/],
    [[8, 8], /Give an object/],
  ])('refuses %j', (options, message) => {
    expectRefusal(() => new Mesh(options), 'input', message);
  });

  it.each([{ grid: [1e9, 1e9] }, { grid: [1e8, 1] }, { grid: [4, 4], maxElements: 15 }])(
    'finds %j too large',
    (options) => {
      expectRefusal(() => new Mesh(options), 'limit', /grid/);
    },
  );
});

describe('a refused request leaves the mesh unchanged:', () => {
  const square = (options) => new Mesh({ grid: [4, 4], ...options });

  it.each([
    [
      'a point outside',
      (mesh) =>
        mesh.elementsAt([
          [1, 1],
          [5, 1],
        ]),
      /Point 2, \(5, 1\), lies outside/,
    ],
    ['a bare pair for points', (mesh) => mesh.elementsAt([1, 1]), /pairs/],
    ['a point that is no number', (mesh) => mesh.elementsAt(Float64Array.of(Number.NaN, 1)), /NaN/],
    ['a box outside', (mesh) => mesh.elementsInBox([4, 0, 5, 1]), /misses the domain/],
    ['a box without area', (mesh) => mesh.elementsInBox([1, 1, 1, 2]), /x0 < x1/],
    ['a segment outside', (mesh) => mesh.elementsOnSegment([3, 5], [5, 3]), /misses/],
    ['a level segment outside', (mesh) => mesh.elementsOnSegment([0, -0.1], [4, -0.1]), /misses/],
    ['a segment without length', (mesh) => mesh.elementsOnSegment([1, 1], [1, 1]), /different/],
    ['a circle around the domain', (mesh) => mesh.elementsOnCircle([2, 2], 3), /misses/],
    ['a circle far away', (mesh) => mesh.elementsOnCircle([1e300, 2], 1e299), /misses/],
    ['a negative radius', (mesh) => mesh.elementsOnCircle([2, 2], -1), /positive/],
    ['an unknown shape', (mesh) => mesh.refineToLevel(['all', { disk: 1 }], 2), /shape/],
    ['two shapes in one', (mesh) => mesh.select({ box: [0, 0, 1, 1], points: [[3, 3]] }), /list several/],
    ['a second shape outside', (mesh) => mesh.refineToLevel(['all', { box: [7, 7, 8, 8] }], 2), /misses/],
    ['a fractional level', (mesh) => mesh.refineToLevel('all', 1.5), /whole number/],
    [
      'a bisected cell',
      (mesh) =>
        mesh.refine([
          [0, 3, 3],
          [0, 0, 0],
        ]),
      /\[0, 0, 0\] is not an element: it has been/,
    ],
    ['a cell inside an element', (mesh) => mesh.coarsen([[3, 8, 4]]), /inside a coarser/],
    ['a cell outside', (mesh) => mesh.refine([[0, 4, 0]]), /not in the 4x4 grid/],
    ['a number past the last', (mesh) => mesh.refine([0, 17]), /no element 17/],
    ['no marks', (mesh) => mesh.refine(), /marks/],
    ['a stale selection', (mesh) => mesh.refine(square().allElements()), /not an element/],
    [
      'an overlay of unlike grids',
      (mesh) => mesh.overlay(square({ grid: [4, 5] })),
      /grid: \[4, 4\] and \[4, 5\]/,
    ],
    ['an overlay of unlike degrees', (mesh) => mesh.overlay(square({ degree: [3, 2] })), /degree/],
    ['an overlay of unlike domains', (mesh) => mesh.overlay(square({ domain: [0, 0, 1, 1] })), /domain/],
    [
      'a comparison with other lines',
      (mesh) =>
        mesh.refines(
          new Mesh({
            lines: [
              [0, 1, 2, 3, 4],
              [0, 1, 2.5, 3, 4],
            ],
          }),
        ),
      /lines: 2 and 2.5 at line 2/,
    ],
  ])('%s', (_, request, message) => {
    const mesh = square();
    mesh.refine([0]);
    const before = cellsOf(mesh);
    expectRefusal(() => request(mesh), 'input', message);
    expect(cellsOf(mesh)).toEqual(before);
  });

  it('a level beyond exact arithmetic', () => {
    const mesh = square();
    expectRefusal(() => mesh.refineToLevel({ points: [[4, 4]] }, 101), 'limit', /stop at level 100/);
    mesh.refineToLevel({ points: [[4, 4]] }, 100);
    const before = cellsOf(mesh);
    expectRefusal(() => mesh.refine([0, mesh.size - 1]), 'limit', /Level 101 is beyond exact arithmetic/);
    expect(cellsOf(mesh)).toEqual(before);
  });

  it('a refinement, rounds or an overlay past the element limit', () => {
    const [mesh, other] = [
      [1, 1],
      [3, 3],
    ].map((point) => {
      const refined = square();
      refined.refineToLevel({ points: [point] }, 6);
      return refined.clone({ maxElements: refined.size + 5 });
    });
    const before = cellsOf(mesh);
    expectRefusal(() => mesh.refine(mesh.allElements()), 'limit', /and the limit is/);
    expectRefusal(() => mesh.refineToLevel({ points: [[2, 2]] }, 12), 'limit', /maxElements/);
    expectRefusal(() => mesh.overlay(other), 'limit', /overlay/);
    expect(cellsOf(mesh)).toEqual(before);
  });

  it.each([
    'all',
    { box: [1, 1, 1.001, 1.001] },
    { circle: { centre: [2, 2], radius: 1 } },
    {
      segment: [
        [0, 0],
        [4, 3],
      ],
    },
  ])('level 60 for %j, while the mesh is still small', (shape) => {
    const mesh = square();
    let largest = 0;
    const onRound = ({ size }) => {
      largest = size;
    };
    expectRefusal(() => mesh.refineToLevel(shape, 60, { onRound }), 'limit', /level 60 needs at least/);
    expect(largest).toBeLessThan(2000);
    expect(mesh.size).toBe(16);
  });
});
