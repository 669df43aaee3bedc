import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseCsv, workspace } from './support.ts';

const CYLINDER = 'examples/geometry/thick-cylinder.g2';
const TWO = 'test/fixtures/models/volume.json';
const SOLVED = 'test/fixtures/models/volume-solution.json';

test.each([
  ['narrow', { elements: 2032, functions: 3757, bezierElements: 2920 }],
  ['published', { elements: 2336, functions: 4413, bezierElements: 2952 }],
])('a sphere gives the known counts with the %s closure', async (closure, counts) => {
  const { json } = workspace();
  await json(
    `refine --grid 4x4x4 --domain 0,0,0,1,1,1 --sphere 0.5,0.5,0.5,0.3 --level 6 --closure ${closure} -o @m.json`,
  );
  expect(await json('info @m.json')).toMatchObject({ ...counts, closure, volume: 1 });
});

test('cells, points and boxes mark the same element, and the table lists it', async () => {
  const { ok, read, json } = workspace({
    'c.csv': 'level,i,j,k\n0,0,1,2\n',
    'p.csv': 'w,v,u\n2.5,1.5,0.5\n',
  });
  const start = 'refine --grid 2x2x3 --degree 2x3x4';
  await ok(`${start} --cells @c.csv -o @cells.json -o @cells.csv`);
  for (const mark of [
    '--points @p.csv --domain 0,0,0,2,2,3',
    '--box 0,1,2,1,2,3',
    '--segment 0.2,1.2,2.2,0.8,1.8,2.8',
  ]) {
    await ok(`${start} ${mark} -o @other.json`);
    expect(read('other.json')).toBe(read('cells.json'));
  }
  expect(parseCsv(read('cells.csv')).at(-1)).toEqual({
    level: 1,
    i: 1,
    j: 1,
    k: 2,
    x0: 0.5,
    x1: 1,
    y0: 1,
    y1: 2,
    z0: 2,
    z1: 3,
  });
  await ok(`${start} --at 1.5,0.5,0.5 -o @other.json`);
  expect((await json('overlay @cells.json @other.json')).elements).toBe(14);
});

test('a cylinder keeps its volume and its points through refinement and .g2', async () => {
  const { json } = workspace({ 'p.csv': 'u,v,w\n0.5,0.5,0.25\n' });
  await json(`refine ${CYLINDER} --degree 2 --physical --at 1,1,0.5 --level 4 -o @v.json -o @v.g2`);
  for (const file of ['@v.json', '@v.g2']) {
    const { kind, volume, sides } = await json(`info ${file}`);
    expect([kind, sides.length, sides[5].side]).toEqual(['volume', 6, '1.w1']);
    expect(volume).toBeCloseTo(0.75 * Math.PI, 10);
    const { x, y, z } = (await json(`eval ${file} --points @p.csv --parametric`)).columns;
    for (const error of [x - 1.5 * Math.SQRT1_2, y - x, z - 0.25]) expect(error).toBeCloseTo(0, 13);
  }
});

test('glued volumes are marked physically, and the transfer keeps constants', async () => {
  const { json, read } = workspace();
  const summary = await json(`refine ${TWO} --sphere 1,1,1,0.3 --level 3 -o @v.json -o @t.mtx`);
  const { volume, functions } = await json('info @v.json');
  expect(summary).toMatchObject({ patches: 2, interfaces: 1 });
  expect(volume).toBeCloseTo(3, 12);
  const sums = new Float64Array(functions);
  const lines = read('t.mtx').trim().split('\n').slice(2);
  for (const [row, , value] of lines.map((line) => line.split(' ').map(Number))) sums[row - 1] += value;
  expect(sums.every((sum) => Math.abs(sum - 1) < 1e-12)).toBe(true);
});

test('a saved solution keeps its values when it is refined, and its closure', async () => {
  const { json } = workspace({ 'p.csv': 'x,y,z\n1.5,0.5,0.25\n' });
  await json(`refine ${SOLVED} --at 0,0,0 --level 3 -o @s.json`);
  const { columns } = await json('eval @s.json --points @p.csv');
  expect(Object.keys(columns)).toEqual(['x', 'y', 'z', 'u']);
  expect(columns.u[0]).toBeCloseTo(1.5 ** 2 + 0.5 * 0.25, 12);
  expect((await json('info @s.json')).closure).toBe('published');
});

test("the sample cylinder is resumed to Lamé's values, and has a report", async () => {
  const { json, read } = workspace({ 'p.csv': 'x,y,z\n1,0,0.5\n' });
  await json('solve examples/problems/thick-cylinder.json --max-steps 1 --threads 1 -o @s.json');
  const { steps } = await json(
    'solve --resume @s.json --max-steps 3 --threads 1 -o @s.json -o @s.vtu -o @s.html --cut z=0.5 --deformed --quantity szz --width 120',
  );
  expect(steps).toHaveLength(3);
  const { columns } = await json('eval @s.json --points @p.csv');
  expect(Object.keys(columns).join()).toBe('x,y,z,ux,uy,uz,sxx,syy,szz,sxy,syz,sxz');
  expect(columns.ux[0]).toBeCloseTo(1.906667, 4);
  expect(columns.syy[0]).toBeCloseTo(5 / 3, 2);
  expect(read('s.vtu')).toContain('Name="stress" NumberOfComponents="6"');
  expect(read('s.html')).toMatch(/cut at z = 0.5, displacements ×.*force in z/s);
});

test('a folded volume is opened with a warning', async () => {
  const lines = readFileSync(CYLINDER, 'utf8').split('\n');
  const { run } = workspace({ 'f.g2': lines.with(8, '3 0 0 1').join('\n') });
  expect(await run('refine @f.g2')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/line 1.*folds/),
  });
});

describe('what does not suit the dimension is named', () => {
  test.each([
    ['refine --grid 2x2x2 --at 1,1', /--at 1,1: in a volume.*X,Y,Z/],
    ['refine --grid 2x2x2 --circle 1,1,1', /--circle.*--sphere/],
    ['refine --grid 2x2 --sphere 1,1,1,1', /--sphere.*--circle/],
    ['refine --grid 2x2x2 --domain 0,0,1,1', /--domain 0,0,1,1.*X0,Y0,Z0/],
    ['refine --grid 2x2 --degree 2x2x2', /--degree 2x2x2.*PxQ\./],
    ['refine --grid 2x2x2 --cells @c.csv', /c.csv.*\bk\b/],
    ['refine --grid 2x2 --cells @k.csv', /k.csv has a column k.*two-dimensional.*--columns level,i,j/],
    ['refine disk --grid 2x2x2', /--grid 2x2x2.*two-dimensional.*MxN/],
    ['refine disk --closure published', /--closure is for volumes/],
    ['refine disk --cut x=0 -o @a.svg', /Only a volume.*--cut/],
    [`refine ${CYLINDER} --grid 2x2`, /is a volume.*LxMxN/],
    [`refine ${SOLVED} --closure narrow`, /published closure/],
    [`overlay ${CYLINDER} disk`, /surface and the other of a volume/],
    [`export ${CYLINDER} -o @a.json -o @a.step`, /volume cannot be written as .step/],
    [`export ${CYLINDER} --window 0,0,1,1 -o @a.svg`, /no window.*--cut/],
    [`export ${CYLINDER} --cut z=2 -o @a.svg`, /z = 2 misses the volume/],
    [`eval ${SOLVED} --points @p.csv`, /p.csv.*named z/],
    [`check ${TWO}`, /volume.*two-dimensional/],
    ['check @boxes.csv', /z0 and z1.*two-dimensional/],
    ['fit examples/points/hills.csv --grid 2x2x2', /surfaces only/],
    ['solve examples/problems/heated-block.json -o @a.igs', /volume cannot be written as .igs/],
    ['solve examples/problems/heated-block.json --cut x=3 -o @a.svg', /x = 3 misses/],
    ['solve examples/problems/plate.json --quantity sxz -o @a.svg', /no quantity sxz/],
  ])('%s', async (line, message) => {
    const files = {
      'c.csv': 'level,i,j\n0,0,0\n',
      'k.csv': 'level,i,j,k\n0,0,0,1\n',
      'p.csv': 'x,y\n0,0\n',
      'boxes.csv': 'x0,x1,y0,y1,z0,z1\n0,1,0,1,0,1\n',
    };
    expect(await workspace(files).refused(line)).toMatch(message);
  });
});
