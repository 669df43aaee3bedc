import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { workspace } from '../cli/support.ts';
import { useChromium } from './playground-support.ts';

const openPage = useChromium();

const example = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url), 'utf8');

async function open(name, files) {
  const user = await openPage({ folder: workspace(files), words: `@${name}` });
  const saved = async () => JSON.parse((await user.download('Model')).text);
  return {
    ...user,
    saved,
    card: (name) => user.view.getByRole('group', { name, exact: true }).locator('visible=true'),
    async reaction(name) {
      const cell = user.view.getByRole('row', { name }).getByRole('cell');
      return (await cell.innerText())
        .replaceAll('−', '-')
        .match(/-?\d[\d.e+-]*/g)
        .map(Number);
    },
    async solve() {
      await user.button('Solve').click();
      await user.ended();
    },
    /** Points at a place of the picture, in shares of its size. */
    async pointAt(across, down) {
      const { x, y, width, height } = await user.view.locator('.picture').boundingBox();
      await user.page.mouse.move(x + across * width, y + down * height);
    },
    async click() {
      await user.page.mouse.down();
      await user.page.mouse.up();
    },
  };
}

describe('the form of a problem', () => {
  it('gives back every key as it came, and changes only what is edited', async () => {
    const stated = {
      breaks: [[], [0.25]],
      degree: 2,
      glue: false,
      equation: {
        type: 'poisson',
        diffusion: [
          ['max(2,\n x)', 0.5],
          [0.5, '1.0'],
        ],
        convection: [1, 'y'],
      },
      boundary: [
        { name: 'base', on: 'v0', where: 'x <= 0.3', value: 100 },
        { name: 'air', on: ['u1', 'v1'], transfer: 750, ambient: 0 },
      ],
      points: [{ at: [0.2, 0.6], source: 5 }],
      stop: { relative: 1e-3, steps: 2 },
    };
    const problem = { geometry: { rectangle: [0, 0, 0.6, 1] }, ...stated };
    const { view, folder, ended, saved, card, reaction, solve, control, button, errorAt } = await open(
      'problem.json',
      { 'problem.json': problem },
    );
    await ended();
    expect((await saved()).problem).toEqual(stated);
    const { reactions, notes } = await folder.json('solve @problem.json');
    expect((await reaction('air'))[0] / reactions.air).toBeCloseTo(1, 5);
    expect(await view.locator('.notes p').count()).toBe(notes.length);

    await card('condition 1').getByLabel('Where').fill('x > 7');
    await button('Solve').click();
    expect(await errorAt('boundary[0].where')).toMatch('boundary[0].where');
    await button('Remove condition 1').click();
    await button('Add a condition').click();
    await card('condition 2').getByLabel('On', { exact: true }).fill('u0, v0');
    await control('Diffusion a').fill('[[1, 0], [0, min(2, 3)]]');
    await view.getByText('More', { exact: true }).click();
    await control('Breaks in u').fill('0.1, 0.4');
    await solve();
    expect((await saved()).problem).toEqual({
      ...stated,
      breaks: [[0.1, 0.4], [0.25]],
      equation: {
        ...stated.equation,
        diffusion: [
          [1, 0],
          [0, 'min(2, 3)'],
        ],
      },
      boundary: [stated.boundary[1], { on: ['u0', 'v0'], value: 0 }],
    });
  });

  it('states sliding sides, point forces and floating bodies, and shows the deformed shape', async () => {
    const problem = {
      geometry: 'rectangle',
      equation: { type: 'elasticity', young: 1000, poisson: 0.3 },
      boundary: { u0: { traction: [-2, 0] }, u1: { traction: [2, 0] } },
      floating: true,
      stop: { steps: 1 },
    };
    const { view, ended, control, button, card, solve, saved, reaction, download, eventually } = await open(
      'problem.json',
      { 'problem.json': problem },
    );
    await ended();
    await control('Floating body').uncheck();
    await control('Side u0').selectOption('Sliding');
    await control('Side v0').selectOption('Sliding');
    await button('Add a point').click();
    await card('point 1').getByLabel('At', { exact: true }).fill('0.5, 0.5');
    await card('point 1').getByLabel('Kind').selectOption('Force');
    await card('point 1').getByLabel('Force in y').fill('3');
    await solve();
    expect((await saved()).problem).not.toHaveProperty('floating');
    expect([(await reaction('u0'))[0], (await reaction('v0'))[1]]).toEqual([-2, -3]);
    await control('Deformed').check();
    await eventually(() => view.locator('.legend .keys').innerText()).toMatch('displacements × ');
    const [factor] = (await view.locator('.legend .keys').innerText()).match(/displacements × \S+/);
    expect((await download('Picture .svg')).text).toContain(factor);
  });
});

describe('several patches', () => {
  it('are refined across an interface by a click, and solved on with their named boundaries', async () => {
    const files = { 'lug.xml': example('geometry/lug.xml') };
    const {
      view,
      folder,
      figure,
      eventually,
      download,
      pointAt,
      click,
      button,
      drop,
      ended,
      errorAt,
      reaction,
      colouredShare,
    } = await open('lug.xml', files);
    const before = await folder.json('info @lug.xml');
    await eventually(() => figure('elements')).toBe(before.elements);
    await view.locator('.names').getByText('“hole”').first().waitFor();
    // The first bisection here runs along the interface, and the second across it.
    await pointAt(0.45, 0.45);
    await eventually(() => view.locator('.caption').innerText()).toMatch('and no more');
    await click();
    await eventually(() => view.locator('.caption').innerText()).toMatch('across interfaces');
    const [, more] = (await view.locator('.caption').innerText()).match(/and (\d+) more/);
    await click();
    await eventually(() => figure('elements')).toBe(before.elements + 2 + Number(more));
    expect(await folder.json(`info @${(await download('Model')).name}`)).toMatchObject({
      patches: before.patches,
      interfaces: before.interfaces,
      elements: await figure('elements'),
    });
    await button('Undo').click();
    await eventually(() => figure('elements')).toBe(before.elements + 1);

    const problem = { ...JSON.parse(example('problems/lug.json')), stop: { steps: 2 } };
    await drop({ 'problem.json': JSON.stringify(problem) });
    expect(await errorAt('geometry')).toMatch('lug.xml');
    await drop(files);
    await ended();
    folder.write('problem.json', JSON.stringify({ ...problem, geometry: 'lug.xml' }));
    const { steps, reactions } = await folder.json('solve @problem.json');
    expect(await figure('functions')).toBe(steps[1].functions);
    expect((await reaction('wall'))[0] / reactions.wall[0]).toBeCloseTo(1, 5);
    expect(await colouredShare()).toBeGreaterThan(0.1);
  });

  it('warn of sides that nearly meet, until the tolerance glues them', async () => {
    const square = (x) =>
      `200 1 0 0\n2 0\n2 2\n0 0 1 1\n2 2\n0 0 1 1\n${x} 0\n${x + 1} 0\n${x} 1\n${x + 1} 1\n`;
    const { view, drop, type, eventually } = await openPage();
    await drop({ 'two.g2': square(0) + square(1.0005) });
    await eventually(() => view.locator('.notes').innerText()).toMatch(
      /nearly meet.*set “Glue tolerance” to/,
    );
    await type('Glue tolerance', '0.001');
    await eventually(() => view.locator('.controls .facts').innerText()).toMatch(/Interfaces\s+1/);
    expect(await view.locator('.notes p').count()).toBe(0);
  });
});

describe('a volume', () => {
  it('is among the samples', async () => {
    const { control, ended, download } = await openPage({ view: 'solve' });
    for (const name of ['heated-block', 'thick-cylinder']) {
      await ended();
      await control('Start from').selectOption(name);
      await control('Cut').waitFor();
      await ended();
      const model = await download('Model');
      expect(model.name).toContain(name);
      expect(JSON.parse(model.text).stop).toBe('functions');
    }
  });

  it('is refined on its cut, and its solution is shown on a cut that moves', async () => {
    const cube = `700 1 0 0\n3 0\n${'2 2\n0 0 1 1\n'.repeat(3)}0 0 0 1 0 0 0 1 0 1 1 0 0 0 1 1 0 1 0 1 1 1 1 1\n`;
    const {
      view,
      folder,
      control,
      type,
      figure,
      eventually,
      pointAt,
      click,
      download,
      drop,
      ended,
      colouredShare,
    } = await open('cube.g2', { 'cube.g2': cube });
    await eventually(() => figure('elements')).toBe(1);
    await type('Grid', '3x3x2');
    await eventually(() => figure('elements')).toBe(18);
    await pointAt(0.5, 0.5);
    await eventually(() => view.locator('.caption').innerText()).toMatch('A click bisects');
    await click();
    await eventually(() => figure('elements')).toBe(19);
    expect(await folder.json(`info @${(await download('Model')).name}`)).toMatchObject({
      kind: 'volume',
      elements: 19,
    });

    const problem = {
      geometry: { box: [0, 0, 0, 1, 1, 2] },
      equation: { type: 'poisson' },
      exact: 'z',
      degree: 2,
    };
    await drop({ 'problem.json': JSON.stringify(problem) });
    await control('Side w1').waitFor();
    await ended();
    await control('Cut').selectOption('z ≤');
    await control('Place of the cut').fill('0.75');
    await eventually(() => view.locator('.legend .keys').innerText()).toMatch(/Solution u\s+0\s+1\.5$/);
    expect(await colouredShare()).toBeGreaterThan(0.1);
    expect((await download('Picture .svg')).text).toContain('<svg');
  });
});
