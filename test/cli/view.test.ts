import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { readModel, writeModel } from 'tspline/formats';
import { Mesh } from 'tspline/mesh';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openShownFile } from '../../src/cli/view-file.ts';
import { servePage } from '../../src/cli/view-server.ts';
import { workspace } from './support.ts';

const MODEL = await writeModel({ kind: 'mesh', mesh: new Mesh({ grid: [3, 2] }) });
const PROBLEM = { geometry: 'disk', equation: { type: 'poisson' }, exact: 'x' };

/** Sends the path as it is written, which `fetch` would tidy first. */
function get(port, path, options = {}) {
  return new Promise((resolve, reject) => {
    request({ host: '127.0.0.1', port, path, agent: false, ...options }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, type: response.headers['content-type'], body });
    })
      .on('error', reject)
      .end();
  });
}

async function serve(path = undefined, port = 0) {
  const server = await servePage(path && (await openShownFile(path, {})), port ?? undefined);
  onTestFinished(() => void server.close());
  return server.address();
}

describe('tspline view', () => {
  it('prints its address, serves the page and the file, and ends on Ctrl-C', async () => {
    const { child, output, done } = workspace({ 'mesh.json': MODEL }).start(
      'view @mesh.json --port 0 --no-open --json',
    );
    await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain('\n');
    const { hostname, port } = new URL(JSON.parse(output.stdout).url);
    expect(hostname).toBe('127.0.0.1');
    expect((await get(port, '/')).body).toContain('content="mesh.json" data-view="mesh"');
    expect((await get(port, '/file')).body).toBe(MODEL);
    child.kill('SIGINT');
    expect((await done).signal).toBe('SIGINT');
  });

  it('listens on loopback alone, and serves each part of the page with its type', async () => {
    const { address, port } = await serve();
    expect(address).toBe('127.0.0.1');
    const types = { js: /javascript/, css: /css/, svg: /svg/, wasm: /^application\/wasm$/ };
    for (const name of readdirSync(new URL('../../dist/playground/assets', import.meta.url))) {
      const { status, type } = await get(port, `/assets/${name}`);
      expect(status).toBe(200);
      expect(type).toMatch(types[name.split('.').at(-1)]);
    }
    expect((await get(port, '/?any=query')).body).not.toContain('tspline-file');
    expect((await get(port, '/file')).status).toBe(404);
  });

  it('serves nothing else', async () => {
    const { path } = workspace({ 'mesh.json': MODEL, 'beside.json': MODEL });
    const { port } = await serve(path('mesh.json'));
    const paths = [
      '/beside.json',
      '/file/../beside.json',
      path('beside.json'),
      '/../../package.json',
      '/%2e%2e/cli/main.js',
      '/assets/',
      '/%',
    ];
    for (const other of paths) expect((await get(port, other)).status, other).toBe(404);
    expect((await get(port, '/file', { method: 'PUT' })).status).toBe(405);
    expect((await get(port, '/file', { headers: { host: 'elsewhere.invalid' } })).status).toBe(403);
    expect((await get(port, '/file', { headers: { host: `localhost:${port}` } })).status).toBe(200);
  });

  it("writes the file's name into the page as text", async () => {
    const name = `a"><b>$&.json`;
    const { port } = await serve(workspace({ [name]: MODEL }).path(name));
    expect((await get(port, '/')).body).toContain('content="a&quot;&gt;&lt;b&gt;$&amp;.json"');
  });

  it('refuses a port that is in use or is none', async () => {
    const other = createServer();
    await new Promise((resolve) => other.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void other.close());
    const { refused } = workspace();
    const { port } = other.address();
    expect(await refused(`view --no-open --port ${port}`)).toMatch(
      `port ${port}: it is in use. Give another --port`,
    );
    for (const bad of ['65536', '80.5', 'http'])
      expect(await refused(`view --no-open --port ${bad}`)).toMatch('1 to 65535');
  });

  it('takes a free port when the default one is in use', async () => {
    const [first, second] = [await serve(undefined, null), await serve(undefined, null)];
    expect(second.port).not.toBe(first.port);
  });

  it.each([
    ['missing.json', undefined, /no such file/],
    ['cut.json', MODEL.slice(0, -30), /cut off/],
    ['problem.json', { ...PROBLEM, exact: 'atn(x)' }, /unknown function "atn"/],
    ['short.g2', '200 1 0 0\n2 0\n', /short\.g2/],
    ['short.txt', '# nurbs mesh v.2.1\n2 2 1\nPATCH 1\n1 1\n', /short\.txt/],
    ['words.csv', 'no numbers\nin here\n', /words\.csv/],
    ['rows.csv', 'x,y,z\n1,2,3\n2,1,n/a\n', /line 3.*--skip-invalid/],
    ['empty.txt', '', /empty/],
  ])('refuses %s before it listens', async (name, content, message) => {
    const { refused } = workspace(content === undefined ? {} : { [name]: content });
    expect(await refused(`view @${name} --port 0 --no-open`)).toMatch(message);
  });

  it.each([
    ['problem.json', PROBLEM, 'solve'],
    ['points.txt', '1 2 3\n2 1 4\n3 3 5\n', 'fit'],
    ['points.csv', 'x,y,z\n1,2,3\n', 'fit'],
    ['square.txt', '200 1 0 0\n2 0\n2 2\n0 0 1 1\n2 2\n0 0 1 1\n0 0\n1 0\n0 1\n1 1\n', 'mesh'],
  ])('opens %s in its view', async (name, content, view) => {
    expect(await openShownFile(workspace({ [name]: content }).path(name), {})).toMatchObject({ name, view });
  });

  it('hands a geometry over with the mesh that the flags ask for', async () => {
    const { bytes } = await openShownFile('disk', { grid: [3, 2], degree: [4, 4] });
    expect(await readModel(bytes)).toMatchObject({ kind: 'surface', mesh: { size: 6, degree: [4, 4] } });
  });
});
