import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readGeometry } from '../../src/formats/geometry.ts';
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
  ...[1, 2].flatMap((patch) =>
    ['geopdes/geo_Lshaped_mp.txt', 'gismo/ldomain.xml', 'gismo/poisson2d_bvp.xml'].map((name) => [
      name,
      patch,
    ]),
  ),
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
