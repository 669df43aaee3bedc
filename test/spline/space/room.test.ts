// Spaces that outgrow the room that the kernels start with.
import { expect, it } from 'vitest';
import { Mesh } from '../../../src/mesh/mesh.ts';
import { Field } from '../../../src/spline/space/field.ts';
import { Space } from '../../../src/spline/space/space.ts';
import { seededRandom } from '../../support/random.ts';

const random = seededRandom(5);
const unevenLines = (spans) =>
  Array.from({ length: spans + 1 }, (_, k) => (k % spans ? k + 0.6 * random() : k) / spans);
const kinks = [8, ...new Array(109).fill(7), 8];

it.each([
  [
    'functions and memory',
    { grid: [110, 110], domain: [0, 0, 1, 1], degree: 7, multiplicity: [kinks, kinks] },
    881 * 771,
  ],
  ['patterns', { lines: [unevenLines(300), [0, 1]], degree: 3 }, 603 * 4],
  ['operators', { lines: [unevenLines(50), unevenLines(50)], degree: 15 }, 115 * 65],
])('holds x·y with more %s than usual', (_, options, size) => {
  const mesh = new Mesh(options);
  const coarse = new Space(mesh);
  mesh.refine(mesh.allElements());
  const fine = new Space(mesh);
  expect(fine.size).toBe(size);
  const [u, v] = coarse.basis.knots;
  const coefficients = new Float64Array(coarse.size).map((_, f) => u.greville(f, true) * v.greville(f, true));
  const points = Array.from({ length: 200 }, () => [random(), random()]);
  const { value } = new Field(coarse, coefficients).transferTo(fine).evaluate(points);
  expect(Math.max(...points.map(([x, y], k) => Math.abs(value[k] - x * y)))).toBeLessThan(1e-13);
});
