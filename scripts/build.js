// Builds the package into dist/.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';

function node(...args) {
  // Standard output belongs to whatever runs after the build, such as `npm start -- … --json`.
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
}

rmSync('dist', { recursive: true, force: true });
node('scripts/build-kernels.js');
node('scripts/build-epsg.js');
node('scripts/build-library.js');
node('node_modules/typescript/bin/tsc', '--project', 'tsconfig.build.json', '--emitDeclarationOnly');
node('node_modules/vite/bin/vite.js', 'build', '--config', 'playground/vite.config.js', '--logLevel', 'warn');
// Written last, so that set-up repeats a build that was cut short.
writeFileSync('dist/.built', '');
