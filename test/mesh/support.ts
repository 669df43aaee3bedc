import { expect } from 'vitest';
import { cellBounds, Mesh, TsplineError } from '../../src/mesh/index.ts';
import { seededRandom } from '../support/random.ts';

export const between = (random, low, high) => low + Math.floor(random() * (high - low + 1));
export const pick = (random, items) => items[between(random, 0, items.length - 1)];

/** Cells or boxes as a list that does not depend on their order. */
export const sorted = (items) => [...items].map(String).sort();
export const boxesOf = (cells) => [...cells].map(cellBounds);
export const cellsOf = (mesh) => sorted(mesh.allElements());

/** One or two elements, mostly among the finest, so that closures get deep. */
export function randomMarks(random, mesh) {
  const count = between(random, 1, 2);
  return Array.from({ length: count }, () =>
    mesh.element(Math.floor((1 - random() ** 4) * (mesh.size - 1e-6))),
  );
}

export function randomMesh(random, options, rounds) {
  const mesh = new Mesh(options);
  for (let round = 0; round < rounds; round++) mesh.refine(randomMarks(random, mesh));
  return mesh;
}

/** Every pair of degrees from 2 to 9, and the highest, each with a grid and a generator of its own. */
export function everyDegree() {
  const degrees = Array.from({ length: 64 }, (_, k) => [2 + (k >> 3), 2 + (k & 7)]);
  return [...degrees, [15, 15], [2, 15], [14, 3]].map((degree, seed) => {
    const random = seededRandom(seed);
    return { degree, grid: [between(random, 1, 5), between(random, 1, 5)], random };
  });
}

export function expectRefusal(request, code, message) {
  expect(request).toThrow(TsplineError);
  expect(request).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
