import type { ViewName } from '../ui/view.ts';

/** What a file is meant as, and the views that can open it, the best first. */
export interface Inspection {
  readonly kind: 'model' | 'problem' | 'data';
  readonly views: readonly ViewName[];
}

const ALL: ViewName[] = ['mesh', 'solve', 'fit'];
const VIEWS_OF_KIND: Record<string, ViewName[]> = {
  mesh: ['mesh'],
  surface: ['mesh', 'solve'],
  solution: ['solve'],
  fit: ['fit'],
};

/** A model's keys may have any order, so one with long arrays is named either near its start or near its end. */
const GLANCE_BYTES = 1 << 16;

/** Sorts a file by a glance at it. Its reader has the last word, and explains what is wrong with it. */
export async function inspect(file: File): Promise<Inspection> {
  const glance = new Blob([file.slice(0, GLANCE_BYTES), file.slice(-GLANCE_BYTES)]);
  // Without its zero bytes, UTF-16 reads well enough.
  const text = (await glance.text().catch(() => '')).replaceAll('\0', '');
  if (/^[\s\ufffd]*\{/.test(text) || /\.json$/i.test(file.name)) {
    if (!/"format"\s*:\s*"tspline"/.test(text) && /"(equation|geometry)"\s*:/.test(text))
      return { kind: 'problem', views: ['solve'] };
    const [, kind = ''] = text.match(/"kind"\s*:\s*"(mesh|surface|solution|fit)"/) ?? [];
    return { kind: 'model', views: VIEWS_OF_KIND[kind] ?? ALL };
  }
  if (/\.(g2|igs|iges)$/i.test(file.name)) return { kind: 'data', views: ['mesh', 'solve'] };
  return { kind: 'data', views: /\.(csv|tsv|xyz|asc|tiff?|la[sz]|ply)$/i.test(file.name) ? ['fit'] : ALL };
}
