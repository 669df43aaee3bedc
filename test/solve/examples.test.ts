import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';

/** Runs an example, and returns the numbers in each row that it prints below its heading. */
async function printedBy(example) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await example();
    return log.mock.calls.slice(1).map(([line]) => line.trim().split(/ +/).map(Number));
  } finally {
    log.mockRestore();
  }
}

test('the adaptive L-shape fits in 60 lines, and reaches 4e-5 within 5,000 functions', async () => {
  const source = readFileSync(new URL('../../examples/l-shape.ts', import.meta.url), 'utf8');
  expect(source.trimEnd().split('\n').length).toBeLessThanOrEqual(60);
  const [functions, , , error] = (await printedBy(() => import('../../examples/l-shape.ts'))).at(-1);
  expect(functions).toBeLessThanOrEqual(5000);
  expect(error).toBeLessThan(4e-5);
});

test('the bent plate converges from below to Navier’s series', async () => {
  let navier = 0;
  for (let m = 1; m < 2000; m += 2)
    for (let n = 1; n < 2000; n += 2) navier += 4 / (Math.PI ** 4 * (m * m + n * n) ** 2);
  const rows = await printedBy(() => import('../../examples/bending.ts'));
  const errors = rows.map(([, deflection]) => 1 - deflection / navier);
  for (let k = 1; k < errors.length; k++) expect(errors[k]).toBeLessThan(errors[k - 1] / 3);
  expect(errors.at(-1)).toBeGreaterThan(0);
  expect(errors.at(-1)).toBeLessThan(3e-5);
});
