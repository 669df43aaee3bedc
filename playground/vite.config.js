import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { licenceFile, packagesIn } from '../scripts/licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The folders of the packages in the page and in its worker. Vite's own list leaves out workers. */
const bundled = new Set([
  // The table of EPSG codes is made from this one before the page is built.
  join(root, 'node_modules/@esri/proj-codes'),
]);

const collectPackages = () => ({
  name: 'collect-packages',
  generateBundle(_, bundle) {
    for (const folder of packagesIn(bundle)) bundled.add(folder);
  },
});

const writeLicences = () => ({
  name: 'write-licences',
  generateBundle() {
    // Some packages name the Apache licence without shipping its text, which TypeScript's package has.
    const apache = readFileSync(join(root, 'node_modules/typescript/LICENSE.txt'), 'utf8');
    this.emitFile(licenceFile([root, ...bundled], apache));
  },
});

/** The library loads parts of itself on demand, which the bundler would remark on at every build. */
const rolldownOptions = {
  checks: { bundlerTimings: false, ineffectiveChunkOptimization: false, ineffectiveDynamicImport: false },
};

export default defineConfig({
  root: join(root, 'playground'),
  base: './',
  resolve: {
    alias: [
      { find: /^tspline\/(\w+)$/, replacement: join(root, 'src/$1/index.ts') },
      { find: /^laz-perf$/, replacement: 'laz-perf/lib/worker/index.js' },
    ],
  },
  plugins: [collectPackages(), writeLicences()],
  worker: { format: 'es', plugins: () => [collectPackages()], rolldownOptions },
  build: {
    outDir: join(root, 'dist/playground'),
    rolldownOptions,
    emptyOutDir: true,
    target: 'es2023',
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
  },
});
