import { compilePeer, runPeer } from './peers.ts';
import { figure, quick, skip } from './report.ts';

interface Run {
  readonly quadrants: number;
  readonly seconds: number;
  readonly bytes: number;
}

/** A lone process with no network transport. */
const ALONE = { OMPI_MCA_ess_singleton_isolated: '1', OMPI_MCA_btl: 'self', OMPI_MCA_pml: 'ob1' };

/**
 * Runs p4est on the Circle workload (3.1 million quadrants, the best of three runs), prints its figures, and
 * returns its quadrants per CPU second. Where p4est is absent it prints a note and returns undefined.
 */
export function p4estRate(): number | undefined {
  const program = compilePeer('p4est-circle', ['-lp4est', '-lsc', '-lm'], 'mpicc');
  if (program === undefined) {
    skip('p4est is absent (on Debian: apt install libp4est-dev).');
    return undefined;
  }
  const runs = Array.from({ length: quick ? 1 : 3 }, () =>
    runPeer<Run>(program, [quick ? '10' : '15'], ALONE),
  );
  const { quadrants, bytes } = runs[0];
  const rate = quadrants / Math.min(...runs.map((run) => run.seconds));
  figure('p4est: quadrants', quadrants);
  figure('p4est: rate', rate / 1e6, 'million/s');
  figure('p4est: memory per quadrant', bytes / quadrants, 'bytes');
  return rate;
}
