// Sections 2 and 4 of the paper, word for word. A mesh is a list of boxes [x0, y0, x1, y1] in the index domain.
// It is slow, and shares no code with src/.

export const initialMesh = ([columns, rows]) =>
  Array.from({ length: columns * rows }, (_, k) => {
    const [x, y] = [k % columns, Math.floor(k / columns)];
    return [x, y, x + 1, y + 1];
  });

export const levelOf = ([x0, y0, x1, y1]) => Math.round(Math.log2(1 / ((x1 - x0) * (y1 - y0))));

export const contains = (a, b) => a[0] <= b[0] && a[1] <= b[1] && b[2] <= a[2] && b[3] <= a[3];

const midpoint = (box, axis) => box[axis] + (box[axis + 2] - box[axis]) / 2;

export const distance = (a, b) => [0, 1].map((axis) => Math.abs(midpoint(a, axis) - midpoint(b, axis)));

/** D(k). */
export const patchSize = (k, [p, q]) =>
  k % 2 === 0
    ? [Math.floor(p / 2) + 0.5, Math.ceil(q / 2) + 0.5].map((d) => d / 2 ** (k / 2))
    : [Math.ceil(p / 2) + 0.5, 2 * Math.floor(q / 2) + 1].map((d) => d / 2 ** ((k + 1) / 2));

export function patch(mesh, box, degree) {
  const size = patchSize(levelOf(box), degree);
  return mesh.filter((other) => distance(other, box).every((d, axis) => d <= size[axis]));
}

/** child(K), unless another direction or share is asked for. */
export function halves(box, axis = levelOf(box) % 2, share = 0.5) {
  const cut = box[axis] + share * (box[axis + 2] - box[axis]);
  return [box.with(axis + 2, cut), box.with(axis, cut)];
}

export function bisect(mesh, marked) {
  const keys = new Set(marked.map(String));
  return mesh.flatMap((box) => (keys.has(String(box)) ? halves(box) : [box]));
}

export function closure(mesh, marked, degree) {
  const found = new Map(marked.map((box) => [String(box), box]));
  // A map's iterator reaches the entries that are added on the way, so this ends when the set stops growing.
  for (const box of found.values())
    for (const other of patch(mesh, box, degree))
      if (levelOf(other) < levelOf(box)) found.set(String(other), other);
  return [...found.values()];
}

export const refine = (mesh, marked, degree) => bisect(mesh, closure(mesh, marked, degree));

export function difference(mesh, other) {
  const keys = new Set(other.map(String));
  return mesh.filter((box) => !keys.has(String(box)));
}

/** Makes admissible bisections towards the target for as long as there is one. */
export function isAdmissible(target, grid, degree) {
  for (let mesh = initialMesh(grid); ; ) {
    const pending = difference(mesh, target);
    const next = pending.filter((box) =>
      patch(mesh, box, degree).every((other) => levelOf(other) >= levelOf(box)),
    );
    if (next.length === 0) return pending.length === 0;
    mesh = bisect(mesh, next);
  }
}

/** The minimal elements of the union. */
export function overlay(first, second) {
  const union = [...first, ...difference(second, first)];
  return union.filter((box) => union.every((other) => other === box || !contains(box, other)));
}

/** first ⪯ second. */
export const isRefinedBy = (first, second) => difference(overlay(first, second), second).length === 0;

/** d_p and d_q. */
export const closureReach = ([p, q]) => [
  1 / 2 + (1 + Math.SQRT2) * (p + Math.SQRT2),
  1 / Math.SQRT2 + (2 + Math.SQRT2) * (q + Math.SQRT2),
];
