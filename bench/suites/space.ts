import type { Mesh } from 'tspline/mesh';
import { Field, Space } from 'tspline/spline';
import { circleMesh } from '../support/circle.ts';
import { fastest, liveBytes, median, time } from '../support/measure.ts';
import { p4estRate } from '../support/p4est.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';

/** The rounds of the Circle workload that come nearest to 1e5 and 1e6 elements. */
const [SMALL, LARGE] = quick ? [12, 15] : [18, 25];

const meshes = [SMALL, LARGE].map(circleMesh);

/**
 * The CPU seconds an element of each mesh takes, for the functions, the Bézier elements and the extraction. Both
 * sizes build as many elements a turn. All spaces are kept, so each pays for new memory, as a program's first does.
 */
function costsInNewMemory(): number[] {
  const kept: Space[] = [];
  const cost = (mesh: Mesh): number => {
    const count = Math.round(meshes[1].size / mesh.size);
    const { seconds } = time(() => kept.push(...Array.from({ length: count }, () => new Space(mesh))));
    return seconds / (count * mesh.size);
  };
  // The first turn compiles the code.
  const turns = Array.from({ length: 4 }, () => meshes.map(cost)).slice(1);
  return meshes.map((_, k) => median(turns.map((turn) => turn[k])));
}

heading('Circle: space, Bézier mesh and extraction');
const peer = p4estRate();
const costs = costsInNewMemory();
for (const k of [0, 1])
  figure(`tspline: rate at ${format(meshes[k].size)} elements`, 1e-6 / costs[k], 'million/s');
if (peer) target('rate over p4est, the lower of the two', 1 / Math.max(...costs) / peer, { atLeast: 0.25 });
target('time per element, the larger over the smaller', costs[1] / costs[0], { atMost: 1.3 });

// The allocator hands a small space the memory of a dropped one, but maps new pages for every large one.
const [small, large] = meshes.map(
  (mesh, k) => fastest([12, 5][k], () => new Space(mesh).size).seconds / mesh.size,
);
figure('the same, at best, if each space is dropped at once', large / small);

const before = liveBytes();
const space = new Space(circleMesh(LARGE));
target('memory per element', (liveBytes() - before) / space.mesh.size, { atMost: 400, unit: 'bytes' });

heading('Transfer of a scalar field from the round before');
const coarse = new Space(circleMesh(LARGE - 1));
const field = new Field(coarse, new Float64Array(coarse.size).fill(1));
const { seconds } = fastest(3, () => field.transferTo(space));
figure(`rate at ${format(space.size)} functions`, space.size / seconds / 1e6, 'million/s');
