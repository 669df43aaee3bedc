import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';

const LAYERS = ['mesh', 'spline', 'linalg', 'formula', 'solve', 'fit', 'formats', 'plot', 'cli'];
const source = new URL('../src/', import.meta.url);

/** Every import of the library's folders that remains at run time, as the importing file and the specifier. */
const imports = readdirSync(source, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((file) => file.includes('/') && file.endsWith('.ts'))
  .flatMap((file) => {
    const code = readFileSync(new URL(file, source), 'utf8')
      .replace(/^(import|export) type [^;]*;/gm, '')
      .replace(/typeof import\(.*?\)/g, '');
    return [...code.matchAll(/(?:\bfrom |\bimport\()'([\w@./:-]+)'[;)]/g)].map(([, name]) => [file, name]);
  });

const layerOf = (file) => LAYERS.indexOf(file.split('/')[0]);

it('imports only from earlier layers', () => {
  const local = imports.filter(([, name]) => name.startsWith('.'));
  expect(local.length).toBeGreaterThan(100);
  expect(local.filter(([file, name]) => layerOf(posix.join(file, '..', name)) > layerOf(file))).toEqual([]);
});

it('imports from Node only in the command line', () => {
  const folders = imports.filter(([, name]) => name.startsWith('node:')).map(([file]) => file.split('/')[0]);
  expect([...new Set(folders)]).toEqual(['cli']);
});

it('needs no package for meshes and spaces', () => {
  expect(imports.filter(([file, name]) => /^(mesh|spline)\//.test(file) && !name.startsWith('.'))).toEqual(
    [],
  );
});
