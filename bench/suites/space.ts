import { Field, Space } from 'tspline/spline';
import { circleMesh } from '../support/circle.ts';
import { fastest, liveBytes } from '../support/measure.ts';
import { p4estRate } from '../support/p4est.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';

/** The rounds of the Circle workload that come nearest to 1e5 and 1e6 elements. */
const [SMALL, LARGE] = quick ? [12, 15] : [18, 25];

/** The CPU seconds and the page faults of the fastest run. */
function measure(runs: number, work: () => unknown): { seconds: number; faults: number } {
  const { seconds, result: faults } = fastest(runs, () => {
    const before = process.resourceUsage().minorPageFault;
    work();
    return process.resourceUsage().minorPageFault - before;
  });
  return { seconds, faults };
}

/** The cost of a mesh element, for the functions, the Bézier elements and the extraction. */
function elementCost(rounds: number, runs: number): { seconds: number; faults: number } {
  const mesh = circleMesh(rounds);
  const { seconds, faults } = measure(runs, () => new Space(mesh));
  figure(`tspline: rate at ${format(mesh.size)} elements`, mesh.size / seconds / 1e6, 'million/s');
  figure('tspline: page faults per 1,000 elements', (1000 * faults) / mesh.size);
  return { seconds: seconds / mesh.size, faults: faults / mesh.size };
}

/** What the first write to a page costs here. Virtual machines differ by a factor of ten and more. */
function faultSeconds(): number {
  const { seconds, faults } = measure(3, () => {
    const bytes = new Uint8Array(2 ** 26);
    for (let k = 0; k < bytes.length; k += 4096) bytes[k] = 1;
  });
  return faults > 0 ? seconds / faults : 0;
}

heading('Circle: space, Bézier mesh and extraction');
const peer = p4estRate();
const small = elementCost(SMALL, 12);
const large = elementCost(LARGE, 5);
const slower = Math.max(small.seconds, large.seconds);
if (peer) target('rate over p4est, the lower of the two', 1 / slower / peer, { atLeast: 0.25 });
target('time per element, the larger over the smaller', large.seconds / small.seconds, { atMost: 1.3 });

// The allocator hands a small space the memory of the run before, but maps new pages for every large one.
const fault = faultSeconds();
const [smallWork, largeWork] = [small, large].map(({ seconds, faults }) => seconds - faults * fault);
figure('the same, less the time of the page faults', largeWork / smallWork);
figure('time of a page fault', 1e6 * fault, 'µs');

const before = liveBytes();
const space = new Space(circleMesh(LARGE));
target('memory per element', (liveBytes() - before) / space.mesh.size, { atMost: 400, unit: 'bytes' });

heading('Transfer of a scalar field from the round before');
const coarse = new Space(circleMesh(LARGE - 1));
const field = new Field(coarse, new Float64Array(coarse.size).fill(1));
const { seconds } = fastest(3, () => field.transferTo(space));
figure(`rate at ${format(space.size)} functions`, space.size / seconds / 1e6, 'million/s');
