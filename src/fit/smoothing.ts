/** The weights of the two energies on an element, from its share of the area and of the points' weight. */
export interface Stiffness {
  bending(area: number, share: number): number;
  tension(area: number, share: number): number;
}
export const T = JSON.parse(globalThis.process?.env.T ?? '{}');

/** The length, on a domain of unit area, over which a slope fades where there are no points. */
const REACH = T.reach ?? 0.1;
/** The range of the default strength. */
export const STRONGEST = T.max ?? 1e-3;
export const WEAKEST = T.min ?? 1e-11;
/** The penalty is held at this share of the mean squared error. */
const PENALTY_SHARE = T.share ?? 0.1;
/** The error that a fit which just meets the tolerance typically has, as a share of the tolerance. */
const TYPICAL_ERROR = 0.25;

/**
 * An element resists bending in proportion to its area and to the points that pull on it, so that the balance
 * between the two is the same at every level. Where there are no points, tension keeps slopes from running away.
 */
const LOCAL: Stiffness = {
  bending: (area, share) => area * (area + share),
  tension: (area, share) =>
    share > 0 ? (T.kd ?? 0) * (area + share) : (area / REACH) ** 2 + (T.k ?? 0) * area,
};

/** The stiffness for the `smoothing` option. A fixed weight keeps a trace of the local one, which holes need. */
export function stiffnessFor(smoothing: number | undefined): Stiffness {
  if (!smoothing) return LOCAL;
  return { bending: (area, share) => smoothing + WEAKEST * LOCAL.bending(area, share), tension: () => 0 };
}

/**
 * The default strength for a surface with this penalty and error. Noise keeps it up, and on smooth data it falls
 * faster than the error does, so that it never stands in the way.
 */
export function balancedStrength(penalty: number, rmsError: number, tolerance: number): number {
  const strength = (PENALTY_SHARE * Math.max(rmsError, TYPICAL_ERROR * tolerance) ** 2) / penalty;
  return strength >= 0 ? Math.min(Math.max(strength, WEAKEST), STRONGEST) : STRONGEST;
}
