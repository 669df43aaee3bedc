// Makes a clone ready to run: installs the packages and builds, each only if it is missing or out of date.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

function modified(path) {
  if (!existsSync(path)) return 0;
  const status = statSync(path);
  if (!status.isDirectory()) return status.mtimeMs;
  const entries = readdirSync(path).filter((name) => name !== 'generated');
  return Math.max(0, ...entries.map((name) => modified(join(path, name))));
}

function run(command) {
  console.error(`Setting up: ${command}`);
  // Standard output belongs to whatever runs next, such as `npm start -- … --json`.
  execSync(command, { stdio: ['ignore', 2, 2] });
}

const installed = 'node_modules/.package-lock.json';
if (modified(installed) < modified('package-lock.json')) run('npm ci --include=dev --ignore-scripts');

const inputs = ['src', 'playground', 'scripts', 'tsconfig.json', 'tsconfig.build.json', installed];
if (modified('dist/.built') < Math.max(...inputs.map(modified))) run('npm run --silent build');
