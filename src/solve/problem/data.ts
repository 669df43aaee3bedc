import type { GraphData, NodeId } from '../../formula/graph.ts';
import type { Side } from '../../mesh/types.ts';

/** Where a value must lie, besides being finite. The last two are the ranges of Poisson's ratio. */
export type Range = 'finite' | 'positive' | 'plane-stress' | 'plane-strain';

/** A scalar function of the point, and for a flux of the outward unit normal too. */
export interface Quantity {
  readonly node: NodeId;
  /** Its value, if that is the same everywhere. It has been checked. */
  readonly constant: number | undefined;
  /** The key of the problem that it comes from. */
  readonly key: string;
  /** What a message calls it. */
  readonly label: string;
  readonly range: Range;
  /** Quantities that it is derived from, which must lie in their own ranges wherever it is evaluated. */
  readonly requires: readonly Quantity[];
}

/** A quantity with its first derivatives. */
export interface SmoothQuantity {
  readonly value: Quantity;
  readonly dx: Quantity;
  readonly dy: Quantity;
}

/**
 * What holds for one component on one side: its value, or its conormal flux (diffusion·∂u/∂n, or that
 * component of σ·n with any pressure included). A free side has the constant flux 0.
 */
export type Condition =
  { readonly fixed: true; readonly value: Quantity } | { readonly fixed: false; readonly flux: Quantity };

interface CommonData {
  readonly graph: GraphData;
  /** The source, or the load, per component. */
  readonly load: readonly Quantity[];
  /** Per component. */
  readonly exact: readonly SmoothQuantity[] | undefined;
  /** Per side, then per component. */
  readonly sides: Readonly<Record<Side, readonly Condition[]>>;
}

export interface PoissonData extends CommonData {
  readonly type: 'poisson';
  readonly components: 1;
  readonly diffusion: SmoothQuantity;
  readonly reaction: Quantity;
}

/** In the plane, σ = lambda·tr(ε)·I + 2·mu·ε. Plane stress is already folded into lambda. */
export interface ElasticityData extends CommonData {
  readonly type: 'elasticity';
  readonly components: 2;
  readonly plane: 'stress' | 'strain';
  readonly lambda: SmoothQuantity;
  readonly mu: SmoothQuantity;
}

/** All that a problem says about the equation. Unless `graph.functions` holds any, it can be sent to a thread. */
export type ProblemData = PoissonData | ElasticityData;
