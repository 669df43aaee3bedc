import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findChromium } from '../../bench/support/chromium.ts';
import { workspace } from '../cli/support.ts';

const PATIENCE = { timeout: 90_000 };

/** Starts Chromium for the tests of a file. Returns a function that opens the page for one of them. */
export function useChromium(args = ['--enable-unsafe-swiftshader']) {
  let browser = null;
  beforeAll(async () => {
    const executablePath = findChromium();
    if (!executablePath) throw new Error('Put Chromium on the PATH, or set TSPLINE_CHROMIUM to it.');
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  /** The page comes from `url`, or else from `tspline view` with these words. Other options are the browser's. */
  return async ({ view = 'mesh', folder = workspace(), words = '', url = '', ...options } = {}) => {
    const address = url || (await serve(folder, words));
    const context = await browser.newContext({ viewport: { width: 1360, height: 860 }, ...options });
    const page = await context.newPage();
    const complaints = [];
    page.setDefaultTimeout(PATIENCE.timeout);
    context.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    context.on('weberror', (error) => complaints.push(error.error().stack));
    context.on('dialog', (dialog) => complaints.push(`dialog: ${dialog.message()}`));
    context.on('request', (request) => {
      if (
        !request
          .url()
          .replace(/^blob:/, '')
          .startsWith(new URL(address).origin) &&
        !request.url().startsWith('data:')
      )
        complaints.push(`request for ${request.url()}`);
    });
    context.on(
      'response',
      (response) => response.ok() || complaints.push(`${response.status()} for ${response.url()}`),
    );
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(`${address}#${view}`);
    await page.locator('.view:visible').waitFor();
    return userOf(page, folder);
  };
}

async function serve(folder, words) {
  const { output } = folder.start(`view ${words} --port 0 --no-open`);
  await expect.poll(() => output.stderr, PATIENCE).toContain('Ctrl-C');
  return output.stdout.trim();
}

/** What a user can do and see in the view that is open. */
function userOf(page, folder) {
  const view = page.locator('.view:visible');
  const control = (label) => view.getByLabel(label, { exact: true }).locator('visible=true');
  const figure = async (name) =>
    Number((await view.locator(`[data-figure=${name}]`).innerText()).replace(/[,%]/g, '').replace('−', '-'));
  const eventually = (read) => expect.poll(read, PATIENCE);
  const status = view.locator('.status');
  return {
    page,
    folder,
    view,
    control,
    figure,
    eventually,
    status,
    button: (name) => view.getByRole('button', { name, exact: true }),
    /** The message that the control with this name is described by. */
    async errorAt(name) {
      const input = view.locator(`[name="${name}"][aria-invalid]`);
      return page.locator(`#${await input.getAttribute('aria-describedby')}`).innerText();
    },
    async type(label, text) {
      await control(label).fill(text);
      await control(label).press('Enter');
    },
    ended: (state = 'done') => eventually(() => status.getAttribute('data-state')).toBe(state),
    /** Drops files, given as name and content. */
    async drop(files) {
      const encoded = Object.entries(files).map(([name, content]) => [
        name,
        Buffer.from(content).toString('base64'),
      ]);
      const dataTransfer = await page.evaluateHandle((list) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of list)
          transfer.items.add(new File([Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0))], name));
        return transfer;
      }, encoded);
      for (const type of ['dragover', 'drop']) await page.dispatchEvent('main', type, { dataTransfer });
    },
    /** Saves an entry of the download menu in the folder. */
    async download(entry) {
      await page.getByRole('button', { name: 'Download' }).click();
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.locator('.menu').getByRole('button', { name: entry }).click(),
      ]);
      const name = download.suggestedFilename();
      await download.saveAs(folder.path(name));
      await page.locator('.menu').waitFor({ state: 'hidden' });
      return { name, bytes: readFileSync(folder.path(name)), text: folder.read(name) };
    },
    /** The share of the picture's pixels that are coloured and not grey, as the screen shows them. */
    async colouredShare() {
      const png = (await view.locator('.picture').screenshot()).toString('base64');
      return page.evaluate(async (encoded) => {
        const image = await createImageBitmap(
          new Blob([Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0))]),
        );
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, image.height);
        const isColoured = (k) =>
          Math.max(...data.subarray(k, k + 3)) - Math.min(...data.subarray(k, k + 3)) > 24;
        let count = 0;
        for (let k = 0; k < data.length; k += 28) count += Number(isColoured(k));
        return (28 * count) / data.length;
      }, png);
    },
  };
}
