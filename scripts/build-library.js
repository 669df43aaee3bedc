// Bundles src/ into dist/, or into the folder given. Node takes most of a millisecond to load a module, however small,
// so the code goes into a few chunks that all imports share. Names and lines stay as they are, for stack traces.
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'rolldown';
import { licenceFile, packagesIn } from './licences.js';

const dist = process.argv[2] ?? 'dist';
const { bin, exports, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** No other bundler's output has a folder of this name, so the code can tell when it has been bundled again. */
const CHUNKS = 'tspline-chunks';

/** A module's path in src/, without its ending. */
const nameOf = (id) => relative('src', id).replaceAll('\\', '/').replace(/\.ts$/, '');

/** The files that package.json names, and the programs that run on their own. */
const entries = [...Object.values(exports).flatMap((entry) => entry.default ?? []), ...Object.values(bin)]
  .map((path) => path.match(/dist\/(.*)\.js/)[1])
  .concat('petsc/assembler');

/** Threads load a task from its `import.meta.url`, so a module that asks for that keeps a file with its exports. */
const located = readdirSync('src', { recursive: true })
  .filter(
    (path) => path.endsWith('.ts') && /import\.meta\.url(?!`)/.test(readFileSync(`src/${path}`, 'utf8')),
  )
  .map((path) => nameOf(`src/${path}`));

/** In a chunk, `import.meta.url` becomes the address of that file. `new URL` would make users' bundlers copy it. */
const keepAddresses = {
  name: 'keep-addresses',
  transform(code, id) {
    if (!located.includes(nameOf(id))) return null;
    const address = `import.meta.url?.replace(/${CHUNKS}\\/[^/]+$/, '${nameOf(id)}.js')`;
    return code.replaceAll('import.meta.url', () => address);
  },
};

/**
 * In Node 20, `{ ...a, b }` makes an object of a new hidden class each time, so the loops that read it are compiled again
 * in every step. It does not if anything else comes first. The tab is the bundler's, so no text of ours can match.
 */
const keepShapes = {
  name: 'keep-shapes',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle).filter(({ type }) => type === 'chunk'))
      chunk.code = chunk.code.replace(/(?<=\{\n\t+)\.\.\./g, '...null, ...');
  },
};

const writeLicences = {
  name: 'write-licences',
  generateBundle(_, bundle) {
    this.emitFile(licenceFile(packagesIn(bundle)));
  },
};

/**
 * A chunk holds these modules and all that they import at once, unless an earlier chunk has it. So no two chunks import
 * each other. What is left is seldom needed, and the bundler splits it.
 */
const GROUPS = {
  base: /^base\//,
  threads: /^runtime\/threads\/worker$/,
  mesh: /^mesh\/(?!topology|index)/,
  topology: /^mesh\//,
  spline: /^(runtime\/|spline\/(?!tiling))/,
  domain: /^domain\//,
  linalg: /^(linalg\/|solve\/memory$)/,
  equations: /^(formula|equations)\//,
  solve: /^(assembly|solve)\//,
  fit: /^fit\//,
  models: /^(formats\/(detect|model\/(model|export|run|stops)|writers\/matrix-market)|plot\/options)$/,
  problems: /^formats\/(problem|model\/(solution|reactions))$/,
  tables: /^formats\/(table\/table|points\/(points|formats|from-table))$/,
  fits: /^formats\/model\/(fit|fit-grid|fit-export|output-grid)$/,
  // These must find all that they need of the library in earlier chunks, or a browser would be led to code for Node.
  program: /^cli\/program$/,
  commands: /^cli\/(directions|input|interrupt|open|options|output|patches|progress|run|save|values)$/,
};

rmSync(`${dist}/${CHUNKS}`, { recursive: true, force: true });
await build({
  input: Object.fromEntries([...entries, ...located].map((name) => [name, `src/${name}.ts`])),
  // Any other package is small and needed at the start, and is bundled.
  external: (id) =>
    id.startsWith('node:') || Object.keys(dependencies).some((name) => `${id}/`.startsWith(`${name}/`)),
  platform: 'neutral',
  resolve: { mainFields: ['module', 'main'] },
  preserveEntrySignatures: 'strict',
  plugins: [keepAddresses, keepShapes, writeLicences],
  checks: { bundlerTimings: false, ineffectiveDynamicImport: false },
  output: {
    dir: dist,
    chunkFileNames: `${CHUNKS}/[name].js`,
    minifyInternalExports: false,
    comments: { jsdoc: false },
    codeSplitting: {
      groups: Object.entries(GROUPS).map(([name, pattern]) => ({
        name,
        test: (id) => pattern.test(nameOf(id)),
      })),
    },
  },
});
for (const name of readdirSync('src/petsc').filter((name) => name.endsWith('.py')))
  copyFileSync(`src/petsc/${name}`, `${dist}/petsc/${name}`);
chmodSync(`${dist}/cli/main.js`, 0o755);
