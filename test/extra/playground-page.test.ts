import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { useChromium } from './playground-support.ts';

const BUILT = new URL('../../dist/playground/', import.meta.url);
const VIEWS = ['Mesh', 'Solve', 'Fit'];

/** A plain static host, with the page in a sub-folder. */
async function host() {
  const types = {
    '.html': 'text/html',
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.svg': 'image/svg+xml',
  };
  const server = createServer(({ url }, response) => {
    const [, name] = url.match(/^\/some\/folder\/([\w./-]+)$/) ?? [];
    if (!name || !existsSync(new URL(name, BUILT))) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': types[extname(name)] }).end(readFileSync(new URL(name, BUILT)));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/some/folder/index.html`;
}

describe('the page', () => {
  const openPage = useChromium();

  it('works in a sub-folder of a static host, with labelled controls that fit a narrow, dark window', async () => {
    const options = { url: await host(), viewport: { width: 340, height: 700 }, colorScheme: 'dark' };
    const { page, view, eventually } = await openPage(options);
    for (const name of VIEWS) {
      await page.getByRole('tab', { name }).click();
      await page.getByRole('tabpanel', { name }).locator('.view').waitFor();
      await eventually(() => view.locator('.figures dd').first().innerText()).toMatch(/\d/);
      for (const summary of await view.locator('summary').all()) await summary.click();
      const faults = await page
        .locator(':is(input, select, textarea, button, [tabindex]):visible')
        .evaluateAll((controls) =>
          controls.flatMap((control) => {
            const { left, right } = control.getBoundingClientRect();
            const label =
              control.ariaLabel ||
              control.labels?.[0]?.textContent ||
              (control.matches('button') && control.textContent);
            return label && left >= 0 && right <= innerWidth ? [] : [control.outerHTML];
          }),
        );
      expect(faults).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    }
    const brightness = () =>
      page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
    expect(await brightness()).toBeLessThan(40);
    await page.getByRole('button', { name: 'Dark theme' }).click();
    expect(await brightness()).toBeGreaterThan(220);
  });

  it('comes with the licences of the packages in it and in its worker', () => {
    const text = readFileSync(new URL('licences.txt', BUILT), 'utf8');
    for (const name of ['three', 'comlink', 'laz-perf', 'geotiff', 'fflate', '@observablehq/plot'])
      expect(text).toMatch(new RegExp(`^${name} \\d`, 'm'));
    expect(text).toContain('TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION');
  });
});

describe('a browser without WebGL', () => {
  const openPage = useChromium(['--disable-3d-apis']);

  it.each(['solve', 'fit'])("gets the library's pictures in the view %s", async (name) => {
    const { view, colouredShare, eventually } = await openPage({ view: name });
    await view.locator('.still > svg').waitFor();
    await eventually(colouredShare).toBeGreaterThan(0.1);
  });
});
