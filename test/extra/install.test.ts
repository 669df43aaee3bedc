import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { dataPath } from '../support/data.ts';
import { emptyProject, root, shell } from '../support/install.ts';

const SET_UP_TIME = 600_000;

function scratchProject() {
  const project = emptyProject();
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  return project;
}

it('draws a mesh with the first command of the README, on a fresh clone', { timeout: SET_UP_TIME }, () => {
  const clone = join(scratchProject(), 'clone');
  shell(`git clone --quiet '${root}' '${clone}'`, root);
  const [command] = readFileSync(join(clone, 'README.md'), 'utf8').match(/^npm start .*$/m);
  shell(command, clone);
  expect(readFileSync(join(clone, 'mesh.svg'), 'utf8')).toMatch(/<svg.*<path/s);
});

it('installs from a git URL, with its page, and refines along a ship track', { timeout: SET_UP_TIME }, () => {
  const project = scratchProject();
  shell(`npm install --prefer-offline 'git+file://${root}'`, project);
  const points = dataPath('xyz/ship_03.txt');
  shell(`tspline refine --grid 8x8 --points '${points}' --level 16 -o track.json -o track.svg`, project);
  expect(JSON.parse(shell('tspline check track.json --json', project))).toMatchObject({
    admissible: true,
    analysisSuitable: true,
  });
  expect(existsSync(join(project, 'node_modules/tspline/dist/playground/index.html'))).toBe(true);
});
