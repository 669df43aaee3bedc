// The built package, whose modules are merged into chunks.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'rolldown';
import { expect, it, onTestFinished } from 'vitest';
import { root } from './support/install.ts';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const { exports, dependencies } = JSON.parse(read('package.json'));

/** What a program prints as JSON. It runs in Node itself, since Vitest would rewrite the modules. */
function run(program) {
  const strict = `process.on('warning', (warning) => { throw warning; }); ${program}`;
  const options = { cwd: root, encoding: 'utf8' } as const;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', strict], options));
}

it('leads a browser to no module of Node, and to no package that is not installed with it', () => {
  const files = new Set(
    Object.entries(exports).flatMap(([name, entry]) => (name === './petsc' ? [] : (entry.default ?? []))),
  );
  const packages = new Set();
  for (const file of files)
    for (const [, name] of read(file).matchAll(/(?:\bfrom |^import |\bimport\()"([^"]+)"/gm))
      if (name.startsWith('.')) files.add(join(file, '..', name));
      else packages.add(name);
  expect([...packages]).toContain('laz-perf');
  expect([...packages].filter((name) => !(name in dependencies))).toEqual([]);
  expect([...files].filter((file) => /^\/\/.*\bsrc\/(cli|petsc)\//m.test(read(file)))).toEqual([]);
  expect(read('dist/licences.txt')).toMatch(/^fastest-levenshtein .*Copyright/ms);
});

it('has each task where a worker looks for it, and one copy of each class', () => {
  const modules = readdirSync(join(root, 'src'), { recursive: true })
    .filter((path) => path.endsWith('.ts') && /: Task<[^=(]*> =\s+\{/.test(read('src', path)))
    .map((path) => `./dist/${path.replace(/ts$/, 'js')}`);
  expect(modules.length).toBeGreaterThan(5);
  const verdicts = run(`
    const verdicts = [];
    for (const path of ${JSON.stringify(modules)}) {
      const tasks = Object.values(await import(path)).filter((value) => value?.prepare);
      verdicts.push(tasks.length > 0);
      for (const task of tasks) verdicts.push((await import(task.module))[task.name] === task);
    }
    const [all, { Mesh }, { readAnyModel }] = await Promise.all(['', '/mesh', '/formats'].map((name) => import('tspline' + name)));
    verdicts.push(all.Mesh === Mesh, await readAnyModel('{').catch((error) => error instanceof all.TsplineError));
    console.log(JSON.stringify([...new Set(verdicts)]));`);
  expect(verdicts).toEqual([true]);
});

it('gives the objects of all steps one hidden class, so that compiled loops stay valid', () => {
  const shapes = run(`
    process.getBuiltinModule('node:v8').setFlagsFromString('--allow-natives-syntax');
    const areAlike = new Function('a', 'b', 'return %HaveSameMap(a, b)');
    const { mapPatch } = await import('./dist/tspline-chunks/domain.js');
    const patch = (await import('tspline/spline')).builtinPatch('rectangle');
    const maps = Array.from({ length: 50 }, () => mapPatch(patch, patch.createMesh()));
    console.log(areAlike(maps[48], maps[49]));`);
  expect(shapes).toBe(true);
});

it("solves in a user's own bundle", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tspline-bundle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'bundle.cjs');
  await build({
    input: join(root, exports['./solve'].default),
    logLevel: 'silent',
    output: { file, format: 'cjs' },
  });
  const error = run(`
    const { solveAdaptively } = (await import(${JSON.stringify(file)})).default;
    const [step] = solveAdaptively({ geometry: 'rectangle', equation: { type: 'poisson' }, exact: 'x^2 * y' });
    console.log(step.errorEnergy);`);
  expect(error).toBeLessThan(1e-10);
});
