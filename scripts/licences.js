// The notices that must go with a bundle of other people's packages.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders of the packages whose code is in a bundle's files. */
export function packagesIn(bundle) {
  return Object.values(bundle)
    .flatMap((file) => file.moduleIds ?? [])
    .flatMap((id) => id.match(/^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/)?.[0] ?? []);
}

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const credit = author ? `By ${author.name ?? author}.` : '';
  return `${name} ${version} (${license})\n\n${texts.join('\n\n') || credit}`.trim();
}

/** The file licences.txt, as a bundler emits it, with the notices of the packages in these folders and any more texts. */
export function licenceFile(folders, ...texts) {
  const source = [...[...new Set(folders)].sort().map(noticeOf), ...texts].join(`\n\n${'-'.repeat(80)}\n`);
  return { type: 'asset', fileName: 'licences.txt', source };
}
