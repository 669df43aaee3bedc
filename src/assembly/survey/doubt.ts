// What quadrature may miss on a box that is still rough. That is the roughness itself, but for two cases in which the
// bound says too much, and samples decide: at a pole, and beside a C0 line or a side. Data often jump right
// on such a line, and a box in x and y reaches across it if it is curved or oblique.

import { type Finding, isJoint } from './probe.ts';
import type { Survey } from './survey.ts';

/** The lists have an entry for each formula. */
export interface Doubt {
  readonly amounts: readonly number[];
  /** The same as shares of the largest value. */
  readonly shares: readonly number[];
  /** Whether the formula jumps by a visible share. */
  readonly jumps: readonly boolean[];
  /** Whether a finer mesh will not resolve it, as at a singularity. */
  readonly isLasting: boolean;
}

/** How many of its diameters the bounds of a box may reach beyond it. */
const REACH = 2;
/** Nearer to a joint than this share of the box, a switch may be the joint itself, in the few digits of a geometry file. */
const INSET = 1e-3;
/** Off centre, so that a singularity in the middle shows. */
const INNER_POINTS = [0.2, 0.7];
/** The spread of those samples times this covers the integral of singularities as strong as x^−0.9. */
const SINGULAR_FACTOR = 4;
/** A pole in a face of a box has a finite bound, but one of far more than this many times the formula's mean size. */
const AT_POLE = 1e3;
const LEAST_JUMP = 0.02;

const known = new WeakMap<Finding, Doubt | undefined>();

export function doubtOn(survey: Survey, finding: Finding): Doubt | undefined {
  if (survey.roughnessOf(finding) === 0) return undefined;
  if (!known.has(finding)) known.set(finding, findDoubt(survey, finding));
  return known.get(finding);
}

function findDoubt({ probe, scales }: Survey, finding: Finding): Doubt | undefined {
  const { bounds } = probe;
  const { box, roughness, causes, largest, open, lengths } = finding;
  const n = lengths.length;
  const spreads = (
    shares: (direction: number, end: number) => number,
    read: (formula: number) => number,
  ): number[] => {
    const samples = Array.from({ length: 2 ** n }, (_, corner) => {
      probe.sample(
        finding,
        lengths.map((_, d) => shares(d, (corner >> d) & 1)),
      );
      return roughness.map((_, k) => read(k));
    });
    return roughness.map((_, k) => {
      const values = samples.map((sample) => sample[k]).filter(Number.isFinite);
      return Math.max(0, Math.max(...values) - Math.min(...values));
    });
  };
  let amounts = roughness;
  const isLasting = roughness.includes(Infinity) || open.length === 0;
  const isTowering = causes.some((cause, k) => roughness[k] > AT_POLE * scales[k] && bounds.hasPole(cause));
  const closed = isTowering && !isLasting ? probe.examine(finding.chart, box, true).roughness : [];
  const isAtPole = closed.map((amount) => amount === Infinity);
  if (isLasting || isAtPole.includes(true)) {
    const spread = spreads(
      (_, end) => INNER_POINTS[end],
      (k) => bounds.low[bounds.outputs[k]],
    );
    amounts = amounts.map((amount, k) =>
      isLasting || isAtPole[k]
        ? Math.min(amount, SINGULAR_FACTOR * spread[k] || (amount < Infinity ? amount : scales[k] || 1))
        : amount,
    );
  }
  const isSwitch = causes.map((cause, k) => amounts[k] > 0 && bounds.breakAt(cause) !== undefined);
  if (!probe.isSampled && isSwitch.includes(true) && isBesideJoint(finding)) {
    const corner = (d: number, end: number): number => {
      const inset = isJoint(finding.chart, d, box[end * n + d]) ? INSET : -INSET;
      return end === 0 ? inset : 1 - inset;
    };
    const changes = spreads(corner, (k) => bounds.branchAt(causes[k]));
    amounts = amounts.map((amount, k) => (isSwitch[k] && changes[k] === 0 ? 0 : amount));
  }
  if (!amounts.some(Boolean)) return undefined;
  const shares = amounts.map((amount, k) => Math.min(1, amount / largest[k] || 0));
  const jumps = shares.map((share, k) => share > LEAST_JUMP && bounds.breakAt(causes[k]) === 'jump');
  return { amounts, shares, jumps, isLasting: isLasting && !probe.isSampled };
}

function isBesideJoint({ chart, box, lengths }: Finding): boolean {
  const n = lengths.length;
  const diameter = Math.hypot(...lengths);
  return lengths.some((length, d) => {
    // The box of a side lies on a joint, and reaches across it.
    if (box[d] === box[n + d]) return true;
    const reach = Math.min(1, (REACH * diameter * (box[n + d] - box[d])) / length);
    for (let line = Math.ceil(box[d] - reach); line <= box[n + d] + reach; line++)
      if (isJoint(chart, d, line)) return true;
    return false;
  });
}
