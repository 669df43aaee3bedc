import { Resvg } from '@resvg/resvg-js';
import { describe, expect, it } from 'vitest';
import { renderPng } from '../../src/cli/png.ts';
import { drawConvergence, drawField, drawMesh } from '../../src/plot/index.ts';
import { builtinPatch, Field } from '../../src/spline/index.ts';
import { difference, HOSTILE, inspect } from './picture.ts';

const patch = builtinPatch('quarter-annulus');
const position = patch.embed(patch.createMesh({ grid: [3, 3] }));
const frame = { patch, width: 300, window: [0, 0, 2, 2], mesh: false };

describe('a field picture', () => {
  it('colours each point as the bar colours its value', () => {
    const [x, radius] = [0, undefined].map((component) =>
      inspect(drawField(position, { ...frame, component })),
    );
    for (const [s, t] of [
      [0.25, 0.6],
      [0.25, 0.9],
      [0.75, 0.1],
      [0.75, 0.5],
    ])
      expect(difference(x.colourAt(s, t), x.barColourAt(String(2 * s)))).toBeLessThan(6);
    for (const angle of [0.2, 0.8, 1.4])
      expect(
        difference(radius.colourAt(0.7 * Math.cos(angle), 0.7 * Math.sin(angle)), radius.barColourAt('1.4')),
      ).toBeLessThan(6);
    expect(x.colourAt(0.2, 0.2)).toEqual([255, 255, 255]);
  });

  it('shows a constant in one colour', () => {
    const picture = inspect(
      drawField(new Field(position.space, Array(position.space.size).fill(0.3)), frame),
    );
    expect(picture.colourAt(0.25, 0.6)).toEqual(picture.colourAt(0.8, 0.3));
    expect(picture.texts).toContain('0.3');
  });

  it('says when values lie beyond the bar', () => {
    expect(inspect(drawField(position, { ...frame, range: [1.2, 1.5] })).texts).toEqual(
      expect.arrayContaining(['max 2', 'min 1']),
    );
  });

  it('refuses a component or range that it cannot show', () => {
    expect(() => drawField(position, { ...frame, component: 2 })).toThrow('Give 0 to 1');
    expect(() => drawField(position, { ...frame, range: [1, 1] })).toThrow('range');
  });
});

describe('a convergence plot', () => {
  const functions = [10, 40, 300, 1000];

  it('draws a power law as a straight line, parallel to the guide for its slope', async () => {
    const series = [{ label: HOSTILE, values: functions.map((size) => size ** -1.5) }];
    const { elements, texts } = inspect(await drawConvergence({ functions, series, slope: -1.5 }));
    const slopes = elements
      .filter((element) => element['aria-label'] === 'line')
      .flatMap(({ node }) => {
        const points = node.children[0].attributes.d
          .split(/[ML]/)
          .slice(1)
          .map((point) => point.split(',').map(Number));
        return points.slice(1).map(([x, y], k) => (y - points[k][1]) / (x - points[k][0]));
      });
    expect(slopes).toHaveLength(4);
    for (const slope of slopes) expect(slope).toBeCloseTo(slopes[0], 3);
    expect(texts).toContain('expected slope −1.5');
    expect(elements.some(({ name }) => name === 'script')).toBe(false);
  });

  it.each([
    [[], []],
    [[9], [0]],
    [[9], [1]],
    [
      [9, 9],
      [1e-300, Number.NaN],
    ],
  ])('has no NaN for functions %j and values %j', async (sizes, values) => {
    const svg = await drawConvergence({ functions: sizes, series: [{ label: 'error', values }], slope: -1 });
    expect(inspect(svg).texts).toContain('functions');
    expect(svg).not.toMatch(/NaN|Infinity/);
  });
});

describe('PNG', () => {
  it('keeps the text, at twice the size', async () => {
    const [first, second] = ['Bézier', 'Beizer'].map((title) =>
      drawMesh(position.space.mesh, { title, width: 100 }),
    );
    const png = Buffer.from(await renderPng(first));
    expect(png.toString('latin1', 1, 4)).toBe('PNG');
    expect(png.readUInt32BE(16)).toBe(2 * new Resvg(first, { font: { loadSystemFonts: false } }).width);
    expect(png.equals(await renderPng(second))).toBe(false);
  });
});
