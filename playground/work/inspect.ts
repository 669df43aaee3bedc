import type { ViewName } from '../ui/view.ts';

/** What a file is meant as, and the views that can open it, the best first. */
export interface Inspection {
  readonly kind: 'model' | 'problem' | 'data';
  readonly views: readonly ViewName[];
}

const ALL: ViewName[] = ['mesh', 'solve', 'fit'];
const GEOMETRY: ViewName[] = ['mesh', 'solve'];
const POINTS: ViewName[] = ['fit'];
const VIEWS_OF_KIND: Record<string, ViewName[]> = {
  mesh: ['mesh'],
  surface: GEOMETRY,
  solution: ['solve'],
  fit: ['fit'],
};

/** A model's keys may have any order, so one with long arrays is named either near its start or near its end. */
const GLANCE_BYTES = 1 << 16;

/** Endings such as .txt and .xml serve both geometries and points, so the content has to tell. */
function viewsOfText(text: string): readonly ViewName[] {
  if (text.trimStart().startsWith('<'))
    return /<Geometry\b/.test(text) ? GEOMETRY : /<Matrix\b/.test(text) ? POINTS : ALL;
  if (/^(# *nurbs (mesh|geometry)|PATCH \d)/m.test(text)) return GEOMETRY;
  // The first row may be a header. In a geometry, the next few differ in length.
  const rows = text.split(/[\r\n]+/, 100).filter((line) => !/^\s*(#|$)/.test(line));
  const widths = rows.slice(1, 5).map((row) => {
    const fields = row.trim().split(/[\s,;|]+/);
    return fields.every((field) => Number.isFinite(Number(field))) ? fields.length : 0;
  });
  return widths[0] >= 3 && widths.every((width) => width === widths[0]) ? POINTS : ALL;
}

/** Sorts a file by a glance at it. Its reader has the last word, and explains what is wrong with it. */
export async function inspect(file: File): Promise<Inspection> {
  const glance =
    file.size > 2 * GLANCE_BYTES ? new Blob([file.slice(0, GLANCE_BYTES), file.slice(-GLANCE_BYTES)]) : file;
  // Without its zero bytes, UTF-16 reads well enough.
  const text = (await glance.text().catch(() => '')).replaceAll('\0', '');
  if (/^[\s\ufffd]*\{/.test(text) || /\.json$/i.test(file.name)) {
    if (!/"format"\s*:\s*"tspline"/.test(text) && /"(equation|geometry)"\s*:/.test(text))
      return { kind: 'problem', views: ['solve'] };
    const [, kind = ''] = text.match(/"kind"\s*:\s*"(mesh|surface|solution|fit)"/) ?? [];
    return { kind: 'model', views: VIEWS_OF_KIND[kind] ?? ALL };
  }
  if (/\.(g2|igs|iges)$/i.test(file.name)) return { kind: 'data', views: GEOMETRY };
  if (/\.(csv|tsv|xyz|asc|tiff?|la[sz]|ply)$/i.test(file.name)) return { kind: 'data', views: POINTS };
  return { kind: 'data', views: viewsOfText(text) };
}
