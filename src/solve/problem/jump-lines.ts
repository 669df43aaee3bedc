// The parameter lines along which a coefficient jumps. The solution has a kink there, which only a C0 line can follow.
// The rough boxes of a survey show where to look, and bisection at three places of a box finds the line.

import { doubtOn } from '../../assembly/survey/doubt.ts';
import type { Finding, Probe } from '../../assembly/survey/probe.ts';
import type { Cell } from '../../assembly/survey/survey.ts';
import type { AnyDomainMesh } from '../../domain/mesh.ts';
import { SAME_KNOT } from '../../domain/meshing/initial.ts';
import type { Cut } from './placement.ts';
import { isInFlux, type ProblemWatches } from './watches.ts';

export type Line = Omit<Cut, 'key'>;

/** After this many boxes with a jump that is no line, only boxes this thin for their length are tried. */
const [MOST_MISSES, THIN] = [16, 1 / 64];
/** A jump is a parameter line if it is within this share of a grid cell at several places along it. */
const STRAIGHT = 1e-11;
const PLACES = [0.13, 0.5, 0.91];
/** More lines than this in a direction of a patch would make its first mesh large. */
const MOST_LINES = 64;

export function jumpLines({ interior, terms }: ProblemWatches, { domain, meshes }: AnyDomainMesh): Line[] {
  const survey = terms.some(isInFlux) ? interior.survey(domain.patches, meshes) : undefined;
  return (survey?.roots ?? []).flatMap((root) => {
    const { number: patch, axes } = root.finding.chart;
    const found = axes.map((): number[] => []);
    let misses = 0;
    const visit = ({ finding, halves }: Cell): void => {
      for (const half of halves ?? []) visit(half);
      const { box, lengths, causes } = finding;
      const isThin = Math.min(...lengths) < THIN * Math.max(...lengths);
      if (!survey || halves || (misses > MOST_MISSES && !isThin)) return;
      const doubt = doubtOn(survey, finding);
      const term = terms.findIndex((one, k) => isInFlux(one) && doubt?.jumps[k]);
      const holds = (index: number, d: number): boolean =>
        index >= box[d] - STRAIGHT && index <= box[axes.length + d] + STRAIGHT;
      if (term < 0 || found.some((own) => own.length > MOST_LINES)) return;
      for (const [direction, own] of found.entries()) {
        // A box on one line may still hold another that crosses it.
        if (own.some((index) => holds(index, direction))) continue;
        const places = PLACES.map((place) =>
          switchAcross(survey.probe, finding, direction, place, causes[term]),
        );
        if (Math.max(...places) - Math.min(...places) <= STRAIGHT) own.push(places[1]);
        else if (places.every(Number.isFinite)) misses++;
      }
    };
    visit(root);
    return found.flatMap((indices, direction) => {
      const { lines } = axes[direction];
      const [start, end] = [lines[0], lines[lines.length - 1]];
      return (indices.length > MOST_LINES ? [] : indices)
        .map((index) => shortest(axes[direction].toParameter(index), end - start))
        .filter((parameter) => Math.min(parameter - start, end - parameter) > SAME_KNOT * (end - start))
        .sort((a, b) => a - b)
        .map((parameter) => ({ patch, direction, parameter }));
    });
  });
}

/** The index at which a switch changes across a box, at one place along it; NaN if it does not. */
function switchAcross(
  probe: Probe,
  finding: Finding,
  direction: number,
  place: number,
  cause: number,
): number {
  const { box, lengths } = finding;
  const branchAt = (share: number): number => {
    probe.sample(
      finding,
      lengths.map((_, d) => (d === direction ? share : place)),
    );
    return probe.bounds.branchAt(cause);
  };
  // The switch may lie in a face.
  let [low, high] = [-1 / 16, 17 / 16];
  const first = branchAt(low);
  if (branchAt(high) === first) return Number.NaN;
  for (let step = 0; step < 54; step++) {
    if (branchAt((low + high) / 2) === first) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return box[direction] + high * (box[lengths.length + direction] - box[direction]);
}

/** The number as its author would have written it. */
function shortest(parameter: number, range: number): number {
  const short = Number(parameter.toPrecision(12));
  const rounding = 16 * Number.EPSILON * range;
  return Math.abs(parameter) <= rounding ? 0 : Math.abs(short - parameter) <= rounding ? short : parameter;
}
