import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readGeometry } from '../../src/formats/geometry/geometry.ts';
import { parseCsv, workspace } from '../cli/support.ts';
import { ELASTICITY, POISSON, run, slope } from '../solve/support.ts';
import { dataPath } from '../support/data.ts';

const read = (name, patch) => readGeometry(readFileSync(dataPath(name)), { name, patch });

const PLANAR = [
  ...['lshape', 'hole2D', 'quartulus'].map((name) => [`g2/${name}.g2`]),
  ...['square', 'ring', 'ring_v06', 'plate_with_hole', 'Lshaped_C0', 'Lshaped_C1', 'pacman'].map((name) => [
    `geopdes/geo_${name}.txt`,
  ]),
  ...['square', 'unitdisk', 'unitsquare', 'lshape_p2', 'plate_with_hole', 'quarter_annulus', 'lshape_C0'].map(
    (name) => [`gismo/${name}.xml`],
  ),
  ...[1, 2, 3].flatMap((patch) =>
    ['geopdes/geo_Lshaped_mp.txt', 'gismo/ldomain.xml'].map((name) => [name, patch]),
  ),
  ...[1, 2].flatMap((patch) => ['', '_bin'].map((kind) => [`gismo/poisson2d_bvp${kind}.xml`, patch])),
];

test.each(PLANAR.map(([name, patch]) => ({ name, patch })))(
  'manufactured solutions converge on $name',
  ({ name, patch }) => {
    const geometry = read(name, patch);
    const size = Math.sqrt(geometry.area());
    const common = { geometry, let: { s: `x / ${size}`, t: `y / ${size}` }, stop: { functions: 2500 } };
    const problems = [
      {
        equation: { ...POISSON, diffusion: '2 + sin(s)', reaction: 1 },
        exact: 'sin(3*s) * cos(2*t) + t',
        boundary: { v1: { flux: 'exact' } },
      },
      {
        equation: ELASTICITY,
        exact: ['sin(3*s + t)', 'cos(2*s*t)'],
        boundary: { u1: { traction: 'exact' } },
      },
    ];
    for (const problem of problems) {
      const steps = run({ ...common, ...problem });
      const last = steps.at(-1);
      expect(last.stop).toBe('functions');
      expect(steps.filter(({ errorEnergy, estimate }) => errorEnergy > estimate).length).toBe(0);
      expect(slope(steps.filter(({ space }) => space.size > 300))).toBeLessThan(-1.3);
      expect(last.errorEnergy / Math.sqrt(last.energy)).toBeLessThan(2e-4);
    }
  },
);

test('the slight fold of the lake is refused', () => {
  expect(() => run({ geometry: read('gismo/lake.xml'), equation: POISSON, exact: 'x' })).toThrow(/folds/);
});

test.each([
  ['geopdes/geo_Lshaped_C1.txt', 'hypot(x, y)^(2/3) * sin(2/3 * (3*pi/4 + atan2(-x - y, y - x)))'],
  ['geopdes/geo_pacman.txt', 'hypot(x, y)^(2/3) * sin(2/3 * (3*pi/4 + atan2(-x - y, y - x)))'],
])('a singular solution converges where the map of %s is singular too', (name, exact) => {
  const steps = run({
    geometry: read(name),
    equation: { type: 'poisson', source: 0 },
    exact,
    stop: { functions: 5000 },
  });
  expect(steps.at(-1).stop).toBe('functions');
  expect(steps.at(-1).errorEnergy).toBeLessThan(steps[0].errorEnergy / 10);
});

/** The keys of an example problem, on a public geometry file of the same shape. */
function example(name, geometry, changes = {}) {
  const text = readFileSync(new URL(`../../examples/problems/${name}.json`, import.meta.url), 'utf8');
  return { ...JSON.parse(text), geometry: dataPath(geometry), ...changes };
}

test.each([2, 3, 4])(
  'the command solves the L-shape of GeoPDEs at the optimal rate of degree %i',
  async (degree) => {
    const problem = example('l-shape', 'geopdes/geo_Lshaped_C0.txt', { degree, stop: { functions: 10_000 } });
    const { steps } = await workspace({ 'p.json': problem }).json('solve @p.json');
    const past = (count) => steps.filter(({ functions }) => functions > count);
    const ratios = past(500).map(({ estimate, errorEnergy }) => estimate / errorEnergy);
    const rate = slope(past(2000).map((row) => ({ ...row, space: { size: row.functions } })));
    expect(rate).toBeLessThan(degree === 3 ? -1.4 : -0.45 * degree);
    expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(4);
    if (degree === 3)
      expect(steps.findLast(({ functions }) => functions <= 5000).errorEnergy).toBeLessThan(4e-5);
  },
);

test('the command gives the stress at the hole of the GeoPDEs plate within 0.1%', async () => {
  const problem = example('plate', 'geopdes/geo_plate_with_hole.txt');
  const { ok } = workspace({ 'p.json': problem, 'at.csv': 'x,y\n0,1\n' });
  await ok('solve @p.json -o @s.json');
  const [{ sxx }] = parseCsv(await ok('eval @s.json --points @at.csv'));
  expect(Math.abs(sxx / 30 - 1)).toBeLessThan(1e-3);
});
