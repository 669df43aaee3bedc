import { expect, test } from 'vitest';
import { hierarchyOf } from '../../../src/domain/hierarchy.ts';
import { unitScaling } from '../../../src/linalg/checks.ts';
import { Arena } from '../../../src/linalg/multilevel/arena.ts';
import { runCalls } from '../../../src/linalg/multilevel/calls.ts';
import { buildLevels } from '../../../src/linalg/multilevel/galerkin.ts';
import { Multilevel } from '../../../src/linalg/multilevel/multilevel.ts';
import { transferPhases } from '../../../src/linalg/multilevel/transfers.ts';
import { multiply } from '../../../src/linalg/pattern.ts';
import { Space } from '../../../src/spline/space/space.ts';
import { seededRandom } from '../../support/random.ts';
import { largestDifference, randomInitialMesh, refineRandomly } from '../../support/splines.ts';
import { cornerSpace, randomVector, stiffness, uniformSpace } from '../systems.ts';

const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

function prolongAll(arena, levels, x) {
  const [vector, spare] = [arena.newVector(), arena.newVector()];
  vector.set(x);
  const steps = levels.flatMap(({ transfers }) => transfers).toReversed();
  runCalls(
    arena,
    steps.flatMap((step) => transferPhases(step, 'up', vector.byteOffset, spare.byteOffset)),
    1,
    0,
  );
  x.set(vector);
  return x;
}

/** Runs a set-up in an arena whose first `unused` bytes are taken. */
function setUp(space, form, build, unused = 0) {
  const { matrix, fixed } = stiffness(space, form);
  const hierarchy = hierarchyOf({ spaces: [space] });
  const options = {
    hierarchy,
    block: form.block ?? 1,
    fixed,
    scale: unitScaling(matrix),
    threads: 1,
    rounds: form.rounds,
  };
  return Arena.use(matrix, Infinity, (arena) => {
    arena.reserve(unused);
    return { matrix, fixed, arena, ...build(arena, matrix, options) };
  });
}

const cycleOf = (space, block) =>
  setUp(space, { block, held: ['u0'] }, (...parameters) => ({ cycle: new Multilevel(...parameters) }));

test('the coarsest operator has the energy of the prolonged vector, on random meshes', () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 13; trial++) {
    // The last is large enough to be cut into parts.
    const space =
      trial < 12 ? new Space(refineRandomly(randomInitialMesh(random, 4), random, 14)) : cornerSpace(10, 80);
    const form = { block: 1 + (trial % 2), held: [['u1', 0], 'v0'], rounds: trial % 3 === 2 ? 2 : 1 };
    // Addresses past 2^31 are negative as 32-bit integers. Getting there also makes the arena start over.
    const { matrix, fixed, arena, levels, coarsest } = setUp(
      space,
      form,
      buildLevels,
      trial < 2 ? 2 ** 31 : 0,
    );
    if (trial >= 12) expect(levels[0].smoothers.flat().length).toBeGreaterThan(1);
    const { unknowns } = coarsest;
    const coarse = randomVector(unknowns.length);
    const fine = new Float64Array(matrix.rows);
    for (const [k, unknown] of unknowns.entries()) fine[unknown] = coarse[k];
    prolongAll(arena, levels, fine);
    expect(unknowns.length).toBeLessThan(matrix.rows / 2);
    expect(dot(fine.map(Math.abs), fixed)).toBe(0);
    const energy = dot(coarse, multiply(coarsest.matrix, coarse));
    expect(energy / dot(fine, multiply(matrix, fine))).toBeCloseTo(1, 11);
  }
});

test('levels below the initial grid keep the constants, with uneven and repeated lines', () => {
  const random = seededRandom(6);
  const lines = [41, 30].map((length) => Array.from({ length }, (_, k) => k + 0.8 * random()));
  const multiplicity = [
    lines[0].map((_, k) => (k % 40 === 0 ? 4 : k % 7 === 0 ? 3 : 1)),
    lines[1].map((_, k) => (k % 29 === 0 ? 3 : 2)),
  ];
  const space = uniformSpace(0, { grid: undefined, lines, multiplicity, degree: [3, 2] });
  const { arena, levels } = setUp(space, { held: [], reaction: 1 }, buildLevels);
  const ones = new Float64Array(space.size).fill(1);
  expect(levels.length).toBeGreaterThan(1);
  expect(largestDifference(prolongAll(arena, levels, ones.slice()), ones)).toBeLessThan(1e-14);
});

test('the cycle is symmetric and leaves fixed unknowns at zero', () => {
  const { matrix, fixed, cycle } = cycleOf(cornerSpace(9, 40), 2);
  const [a, b] = [1, 2].map((seed) => randomVector(matrix.rows, seed));
  const [first, second] = [a, b].map((vector) => {
    const out = new Float64Array(vector.length);
    cycle.apply(vector, out);
    return out;
  });
  expect(dot(first, b) / dot(a, second)).toBeCloseTo(1, 10);
  expect(dot(first.map(Math.abs), fixed)).toBe(0);
});

test('thirty levels together smooth fewer than twice the unknowns', () => {
  const { matrix, cycle } = cycleOf(cornerSpace(60, 6), 1);
  expect(cycle.levels.length).toBeGreaterThan(26);
  expect(cycle.levels.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(2 * matrix.rows);
});
