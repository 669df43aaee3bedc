import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs shell commands in a folder and returns their output; throws with all that they printed if one fails. */
export function shell(commands, cwd, project = cwd) {
  // What `npm run` sets for this checkout must not steer an npm in another folder.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|package_)/.test(name),
  );
  const PATH = [join(project, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const { status, stdout, stderr } = spawnSync('bash', ['-e', '-o', 'pipefail', '-c', commands], {
    cwd,
    env: { ...Object.fromEntries(inherited), PATH },
    encoding: 'utf8',
    timeout: 280_000,
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`Exit status ${status} from:\n${commands}\n${stdout}${stderr}`);
  return stdout;
}

/** A new, empty project outside the checkout. */
export function emptyProject() {
  const project = mkdtempSync(join(tmpdir(), 'tspline-user-'));
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  return project;
}

/** A new project with the packed package installed. The build that is there is packed, since other tests use it. */
export function projectWithPackage() {
  const project = emptyProject();
  shell(`npm pack --silent --ignore-scripts --pack-destination '${project}'`, root);
  const archive = readdirSync(project).find((name) => name.endsWith('.tgz'));
  shell(`npm install --prefer-offline ./${archive}`, project);
  return project;
}
