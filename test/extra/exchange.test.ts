import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { exportModel, solutionModel } from '../../src/formats/index.ts';
import { writeMatrixMarket } from '../../src/formats/writers/matrix-market.ts';
import { writeVtu } from '../../src/formats/writers/vtu.ts';
import { solveAdaptively } from '../../src/solve/index.ts';
import {
  builtinPatch,
  Field,
  Space,
  transferMatrix,
  VolumeField,
  VolumePatch,
} from '../../src/spline/index.ts';
import { disguise, netPatch, relabel, squares } from '../support/domains.ts';
import { randomPatch, refinedSurface, textOf } from '../support/patches.ts';
import { seededRandom } from '../support/random.ts';
import { bezierRectangle, largestDifference } from '../support/splines.ts';
import { localPoints, shakenCube } from '../support/volumes.ts';

const folder = mkdtempSync(join(tmpdir(), 'tspline-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, chunks) {
  writeFileSync(join(folder, name), textOf(chunks));
  return join(folder, name);
}

/** Runs Debian's Python, which has VTK and SciPy. A warning counts as a failure. */
function python(...args) {
  const { stdout, stderr, error } = spawnSync('/usr/bin/python3', args, { encoding: 'utf8', maxBuffer: 1e9 });
  expect(error ?? stderr).toBe('');
  return JSON.parse(stdout);
}

describe('VTK', () => {
  const script = fileURLToPath(new URL('evaluate-vtu.py', import.meta.url));
  const parametersAt = (space, local) =>
    Array.from({ length: space.bezier.size }, (_, element) =>
      bezierRectangle(space, element).map(([low, high], k) =>
        space.mesh.axes[k].toParameter(low + local[k] * (high - low)),
      ),
    );

  test.each([
    [[2, 3], true],
    [[5, 3], true],
    [[3, 3], true],
    [[4, 2], false],
  ])('evaluates cells of degree %j (rational: %s) and their data to 1e-12', (degree, rational) => {
    const random = seededRandom(degree[0]);
    const patch = randomPatch(random, { degree: [2, 2], rational });
    const surface = refinedSurface(patch, 8, { degree });
    const { space, coefficients } = surface;
    const scalar = Array.from({ length: space.size }, (_, f) =>
      rational ? [random(), coefficients[4 * f + 3]] : random(),
    );
    const u = new Field(space, scalar.flat(), { rational });
    const errors = Float64Array.from({ length: space.mesh.size }, random);
    const sampled = { components: 3, sample: (parameters) => patch.evaluate(parameters).value };
    const path = save(
      'bezier.vtu',
      writeVtu(surface, { pointData: { u, sampled }, cellData: { 'η <&>': errors } }),
    );
    const cells = python(script, path, '0.3', '0.85');
    const found = (name) => cells.flatMap((cell) => cell[name]);
    const parameters = parametersAt(space, [0.3, 0.85]);
    expect(new Set(found('type'))).toEqual(new Set([77]));
    expect(largestDifference(found('point'), patch.evaluate(parameters).value)).toBeLessThan(1e-12);
    expect(largestDifference(found('sampled'), found('point'))).toBeLessThan(1e-12);
    expect(largestDifference(found('u'), u.evaluate(parameters).value)).toBeLessThan(1e-12);
    expect(found('η <&>')).toEqual(Array.from(space.bezier.element, (element) => errors[element]));
  });

  test.each([
    [[2, 3, 4], true],
    [[5, 3, 2], true],
    [[3, 4, 2], false],
  ])('evaluates hexahedra of degree %j (rational: %s) and their data to 1e-12', (degree, rational) => {
    const random = seededRandom(degree[0]);
    const patch = shakenCube(random, { rational });
    const mesh = patch.createMesh({ degree, order: [1, 2, 0] });
    mesh.refineToLevel({ points: [[0.1, 0.9, 0.2]] }, 5);
    const volume = patch.embed(mesh);
    const { space, coefficients } = volume;
    const scalar = Array.from({ length: space.size }, (_, f) =>
      rational ? [random(), coefficients[4 * f + 3]] : random(),
    );
    const u = new VolumeField(space, scalar.flat(), { rational });
    const sampled = { components: 3, sample: (parameters) => patch.evaluate(parameters).value };
    const path = save('hexahedra.vtu', writeVtu(volume, { pointData: { u, sampled } }));
    const cells = python(script, path, '0.3', '0.85', '0.6');
    const found = (name) => cells.flatMap((cell) => cell[name]);
    const parameters = localPoints(space, [0.3, 0.85, 0.6]);
    expect(found('type')).toEqual(parameters.map(() => 79));
    expect(largestDifference(found('point'), patch.evaluate(parameters).value)).toBeLessThan(1e-12);
    expect(largestDifference(found('sampled'), found('point'))).toBeLessThan(1e-12);
    expect(largestDifference(found('u'), u.evaluate(parameters).value)).toBeLessThan(1e-12);
  });

  test.each([false, 2])('gives the cells of a left-handed volume a positive size, with quads %s', (quads) => {
    const { degree, knots, points, weights } = shakenCube(seededRandom(1));
    const mirrored = points.map((value, k) => (k % 3 === 1 ? -value : value));
    const patch = new VolumePatch({ degree, knots, points: mirrored, weights });
    const volume = patch.embed(patch.createMesh({ degree: [3, 2, 4] }));
    const cells = python(script, save('left.vtu', writeVtu(volume, { quads })), '0.3', '0.85', '0.6');
    expect(Math.min(...cells.map(({ size }) => size))).toBeGreaterThan(0);
    if (quads) return;
    const { value } = patch.evaluate(localPoints(volume.space, [0.7, 0.85, 0.6]));
    expect(
      largestDifference(
        cells.flatMap(({ point }) => point),
        value,
      ),
    ).toBeLessThan(1e-12);
  });

  test('finds the corners of plain hexahedra in the volume', () => {
    const patch = shakenCube(seededRandom(1));
    const volume = patch.embed(patch.createMesh({ degree: [2, 3, 4] }));
    const cells = python(script, save('plain.vtu', writeVtu(volume, { quads: 2 })), '0', '1', '1');
    expect(cells.map(({ type }) => type)).toEqual(Array(8 * volume.space.bezier.size).fill(12));
    // The second of an element's eight cells is the upper one in u.
    const found = cells.filter((_, k) => k % 8 === 1).flatMap(({ point }) => point);
    const { value } = patch.evaluate(localPoints(volume.space, [0.5, 0.5, 0.5]));
    expect(largestDifference(found, value)).toBeLessThan(1e-12);
  });

  test('reads patches of unlike degrees, with and without weights, as one grid', async () => {
    const random = seededRandom(2);
    const geometry = squares(2, 2).map((patch, k) =>
      k === 1 ? relabel(patch, 5, { scale: 2 }) : k === 2 ? disguise(patch, random) : patch,
    );
    geometry.push(
      netPatch(
        [5, 2],
        [4, 1],
        (i, j) => [2 + i / 4, j],
        (i) => 1 + (i % 2),
      ),
    );
    const problem = { geometry, equation: { type: 'poisson' }, exact: 'exp(x*y)', stop: { steps: 3 } };
    const model = solutionModel([...solveAdaptively(problem, { threads: 1 })].at(-1));
    const { patches, fields } = model.solution;
    expect(new Set(fields.map(({ rational }) => rational)).size).toBe(2);
    expect(new Set(fields.map(({ space }) => String(space.degree))).size).toBeGreaterThan(1);
    const cells = python(script, save('patches.vtu', await exportModel(model, 'vtu')), '0.3', '0.85');
    for (const [k, field] of fields.entries()) {
      const own = cells.filter(({ patch }) => patch[0] === k + 1);
      const at = parametersAt(field.space, [0.3, 0.85]);
      expect(own).toHaveLength(at.length);
      expect(
        largestDifference(
          own.flatMap(({ point }) => point.slice(0, 2)),
          patches[k].evaluate(at).value,
        ),
      ).toBeLessThan(1e-12);
      expect(
        largestDifference(
          own.flatMap(({ u }) => u),
          field.evaluate(at).value,
        ),
      ).toBeLessThan(1e-11);
    }
    expect(cells.map(({ indicator }) => indicator[0])).toEqual(
      cells.map(({ element }) => Math.sqrt(model.indicators[element[0]])),
    );
    const quads = python(
      script,
      save('patches.vtu', await exportModel(model, 'vtu', { quads: 2 })),
      '0',
      '0',
    );
    expect(quads).toHaveLength(4 * cells.length);
    const values = model.solution.evaluate(quads.map(({ point }) => point.slice(0, 2))).value;
    expect(
      largestDifference(
        quads.flatMap(({ u }) => u),
        values,
      ),
    ).toBeLessThan(1e-9);
  });

  test('finds the corners of plain quadrilaterals on the surface', () => {
    const patch = randomPatch(seededRandom(1), { degree: [2, 3] });
    const surface = refinedSurface(patch, 6);
    const cells = python(script, save('plain.vtu', writeVtu(surface, { quads: true })), '1', '0');
    const fifth = cells.filter((_, k) => k % 9 === 4).flatMap((cell) => cell.point);
    expect(
      largestDifference(fifth, patch.evaluate(parametersAt(surface.space, [2 / 3, 1 / 3])).value),
    ).toBeLessThan(1e-12);
  });
});

test('SciPy refines a field with the transfer matrix', () => {
  const random = seededRandom(2);
  const patch = builtinPatch('l-shape');
  const coarse = new Space(patch.createMesh());
  const fine = refinedSurface(patch, 10).space;
  const field = new Field(coarse, Float64Array.from({ length: coarse.size }, random));
  const paths = [
    save('transfer.mtx', writeMatrixMarket(transferMatrix(coarse, fine))),
    save('vector.mtx', writeMatrixMarket(field.coefficients)),
  ];
  const program =
    'import sys; from scipy.io import mmread; print((mmread(sys.argv[1]) @ mmread(sys.argv[2])).ravel().tolist())';
  expect(
    largestDifference(python('-c', program, ...paths), field.transferTo(fine).coefficients),
  ).toBeLessThan(1e-14);
});
