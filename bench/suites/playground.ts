import type { AddressInfo } from 'node:net';
import { chromium, type Page } from 'playwright-core';
import { writeModel } from 'tspline/formats';
import { Mesh } from 'tspline/mesh';
import { LOOPBACK, servePage } from '../../src/cli/view-server.ts';
import { findChromium } from '../support/chromium.ts';
import { circleMesh } from '../support/circle.ts';
import { figure, format, heading, quick, skip } from '../support/report.ts';

const FRAMES = quick ? 9 : 120;

/** The sorted milliseconds of frames that pan, then zoom in, then zoom out. */
async function frameTimes(page: Page): Promise<number[]> {
  const times = await page.locator('.view:visible .surface').evaluate(async (surface, frames) => {
    const { x, y, width, height } = surface.getBoundingClientRect();
    const at = { clientX: x + width / 2 + 0.3 * Math.min(width, height), clientY: y + height / 2 };
    const times = [];
    for (let frame = 0; frame < frames; frame++) {
      const start = performance.now();
      surface.dispatchEvent(
        frame < frames / 3
          ? new KeyboardEvent('keydown', { key: frame % 2 ? 'ArrowLeft' : 'ArrowRight', shiftKey: true })
          : new WheelEvent('wheel', { ...at, deltaY: frame < (2 * frames) / 3 ? -30 : 30 }),
      );
      await new Promise(requestAnimationFrame);
      times.push(performance.now() - start);
    }
    return times;
  }, FRAMES);
  return times.sort((a, b) => a - b);
}

async function measure(page: Page, name: string, mesh: Mesh): Promise<void> {
  const bytes = Buffer.from(await writeModel({ kind: 'mesh', mesh }));
  const server = await servePage({ name: 'mesh.json', bytes, view: 'mesh' }, 0);
  await page.goto(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
  await page.locator('.view:visible [data-figure=elements]', { hasText: format(mesh.size) }).waitFor();
  const times = await frameTimes(page);
  figure(`${name}, ${format(mesh.size)} elements: median frame`, times[FRAMES >> 1], 'ms');
  figure(`${name}: 95th percentile`, times[Math.floor(0.95 * FRAMES)], 'ms');
  server.close().closeAllConnections();
}

heading('Pan and zoom in the Mesh view, 1440 x 900 pixels, at most 60 frames a second');
const executablePath = findChromium();
if (executablePath) {
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const uniform = new Mesh({ grid: [10, 10] });
  uniform.refineToLevel('all', 10);
  await measure(page, 'Circle', circleMesh(19));
  await measure(page, 'Uniform', uniform);
  await browser.close();
} else skip('Chromium is not on the PATH.');
