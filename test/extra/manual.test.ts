import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { projectWithPackage, root, shell } from '../support/install.ts';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), 'utf8');

/** The `sh` and `ts` blocks of a page, in order. Commands for a clone, and those that never end, are `bash` blocks. */
function blocksOf(page) {
  return [...textOf(page).matchAll(/^```(sh|ts)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
  }));
}

describe('the manual, with the package installed', () => {
  let project = '';
  beforeAll(() => {
    project = projectWithPackage();
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  it.each(pages.filter((page) => blocksOf(page).length > 0))('runs the code and commands of %s', (page) => {
    // The README sets a project up; the other pages start from its samples.
    const folder = page === 'README.md' ? project : join(project, basename(page, '.md'));
    if (folder !== project)
      cpSync(join(project, 'node_modules/tspline/examples'), join(folder, 'examples'), { recursive: true });
    for (const [k, { language, code }] of blocksOf(page).entries()) {
      if (language === 'ts') writeFileSync(join(folder, `block-${k}.ts`), code);
      const command = language === 'ts' ? `'${root}node_modules/.bin/tsx' block-${k}.ts` : code;
      expect(() => shell(command, folder, project)).not.toThrow();
    }
  });

  it('has code that passes strict type checks against the shipped declarations', () => {
    const folder = join(project, 'typed');
    mkdirSync(folder);
    for (const page of pages) {
      for (const [k, { language, code }] of blocksOf(page).entries()) {
        if (language === 'ts') writeFileSync(join(folder, `${basename(page, '.md')}-${k}.ts`), code);
      }
    }
    const types = `--typeRoots '${root}node_modules/@types' --types node`;
    const command = `'${root}node_modules/.bin/tsc' --noEmit --strict --module nodenext ${types} *.ts`;
    expect(shell(command, folder)).toBe('');
  });
});

it.each(pages)('%s links only to files and headings that exist', (page) => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = textOf(page).replace(/```.*?```|`[^`]*`/gs, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
