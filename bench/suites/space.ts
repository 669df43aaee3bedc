import { Field, Space } from 'tspline/spline';
import { circleMesh } from '../support/circle.ts';
import { fastest, liveBytes } from '../support/measure.ts';
import { p4estRate } from '../support/p4est.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';

/** The rounds of the Circle workload that come nearest to 1e5 and 1e6 elements. */
const [SMALL, LARGE] = quick ? [12, 15] : [18, 25];

/** Mesh elements per CPU second, for the functions, the Bézier elements and the extraction. */
function spaceRate(rounds: number, runs: number): number {
  const mesh = circleMesh(rounds);
  const { seconds } = fastest(runs, () => new Space(mesh).size);
  figure(`tspline: rate at ${format(mesh.size)} elements`, mesh.size / seconds / 1e6, 'million/s');
  return mesh.size / seconds;
}

heading('Circle: space, Bézier mesh and extraction');
const peer = p4estRate();
const small = spaceRate(SMALL, 12);
const large = spaceRate(LARGE, 5);
if (peer) target('rate over p4est, the lower of the two', Math.min(small, large) / peer, { atLeast: 0.25 });
target('time per element, the larger over the smaller', small / large, { atMost: 1.3 });

const before = liveBytes();
const space = new Space(circleMesh(LARGE));
target('memory per element', (liveBytes() - before) / space.mesh.size, { atMost: 400, unit: 'bytes' });

heading('Transfer of a scalar field from the round before');
const coarse = new Space(circleMesh(LARGE - 1));
const field = new Field(coarse, new Float64Array(coarse.size).fill(1));
const { seconds } = fastest(3, () => field.transferTo(space));
figure(`rate at ${format(space.size)} functions`, space.size / seconds / 1e6, 'million/s');
