import { expect, test } from 'vitest';
import { ranksOf } from '../../src/base/ranks.ts';
import { seededRandom } from '../support/random.ts';

test.each([1, 30, 3000])('ranks are places among %i sorted values, on any scale', (count) => {
  const random = seededRandom(count);
  const pool = Array.from({ length: count }, (_, k) => (k - 9) * 2 ** -Math.floor(60 * random()));
  const values = Float64Array.from({ length: 6000 }, () => pool[Math.floor(count * random())]);
  values.set([0, 7, -0]);
  const taken = values.filter((_, k) => k % 2 === 0);
  const sorted = [...new Set(taken)].sort((a, b) => a - b);
  const { rank, distinct } = ranksOf(values, new Int32Array(taken.length), 2);
  expect([...distinct].map((value) => value + 0)).toEqual(sorted);
  expect([...rank]).toEqual([...taken].map((value) => sorted.indexOf(value)));
});
