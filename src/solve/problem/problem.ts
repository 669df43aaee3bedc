import type { DomainOptions } from '../../domain/domain.ts';
import type { CustomEquation, FormTerm } from '../../equations/custom.ts';
import type { ElasticityEquation } from '../../equations/elasticity.ts';
import type { GeneralPoissonEquation, PoissonEquation } from '../../equations/poisson.ts';
import type { Formula } from '../../formula/quantities.ts';
import type { Box, Degree, Face, Side, VolumeBox, VolumeDegree } from '../../mesh/types.ts';
import type { VolumeMeshOptions } from '../../mesh/volume-mesh.ts';
import type { PatchOptions } from '../../spline/geometry/control-net.ts';
import type { Patch } from '../../spline/geometry/patch.ts';
import type { VolumePatch, VolumePatchOptions } from '../../spline/geometry/volume-patch.ts';

/** What holds on one side. The text `"exact"` takes a value, flux or component from the exact solution. */
export interface BoundaryCondition {
  /** Poisson: the value of u. */
  readonly value?: Formula;
  /** Poisson: diffusion·∂u/∂n, with n the outward normal. */
  readonly flux?: Formula;
  /** Elasticity: the displacement. A `null` component is free. */
  readonly displacement?: 'exact' | readonly [x: Formula | null, y: Formula | null];
  /** Elasticity: the force per length σ·n, which acts on the free components. */
  readonly traction?: 'exact' | readonly [x: Formula | null, y: Formula | null];
  /** Elasticity: adds the traction −pressure·n, so a positive pressure pushes on the body. */
  readonly pressure?: Formula;
  /** Poisson: adds the flux transfer·(ambient − u). */
  readonly transfer?: Formula;
  readonly ambient?: Formula;
  /** Elasticity: no displacement along the normal of a straight side. */
  readonly sliding?: boolean;
}

/** What acts at one point. */
export interface PointCondition {
  readonly at: readonly number[];
  /** What the reaction of a support is called. */
  readonly name?: string;
  /** Poisson, and equations of your own: the strength of a point source. */
  readonly source?: Formula | readonly Formula[];
  /** The same equations: the value of u. */
  readonly value?: Formula | readonly (Formula | null)[];
  /** Elasticity: a force, or a support. A `null` component is free. */
  readonly force?: readonly (Formula | null)[];
  readonly displacement?: 'exact' | readonly (Formula | null)[];
}

/** An adaptive run ends at the first step that reaches any of these. */
export interface StopCriteria {
  /** The error estimate is this or less. */
  readonly estimate?: number;
  /** The error estimate is this share of the solution's energy norm, or less. */
  readonly relative?: number;
  /** The space has this many functions or more. */
  readonly functions?: number;
  /** An element has this level or more. */
  readonly level?: number;
  /** This many steps have been solved. */
  readonly steps?: number;
}

/** A boundary value problem on one planar patch, with a condition for each side. {@link GeneralProblem} has wider forms. */
export interface Problem {
  /** A patch, or the name of a built-in one such as `l-shape`. */
  readonly geometry: Patch | string;
  /** How many elements each knot span is split into at the start. The default is one, or more along a slender patch. */
  readonly grid?: readonly [columns: number, rows: number];
  /** The default is 3, or the geometry's degree if that is higher. */
  readonly degree?: number | Degree;
  /** For one patch, the parameters in each direction that get a C0 line, as for a change of material. */
  readonly breaks?: readonly (readonly number[])[];
  /** If false, sides that touch stay apart. By default they are glued, also those of one closed patch. */
  readonly glue?: boolean;
  /** How near two sides must be to be glued. The default is 1e-5 of the model's size. */
  readonly glueTolerance?: number;
  /** Named formulas. Every formula can use them, these too, as long as none depends on itself. */
  readonly let?: Readonly<Record<string, Formula>>;
  readonly equation: PoissonEquation | ElasticityEquation;
  /** The exact solution: one formula, or a pair for elasticity. */
  readonly exact?: Formula | readonly [x: Formula, y: Formula];
  /** A side that is not listed takes the values of `exact`, or is free without it. */
  readonly boundary?: { readonly [side in Side]?: BoundaryCondition };
  /** Loads and supports at single points. */
  readonly points?: readonly PointCondition[];
  /** Accepts a body that nothing holds if its loads balance, and gives the solution with no mean motion. */
  readonly floating?: boolean;
  /** Dörfler's parameter in (0, 1]: the marked elements hold this share of the squared estimate, and are bisected once. Without it, steps are longer and fewer. */
  readonly theta?: number;
  /** The linear solver. The default, `auto`, chooses by size. */
  readonly solver?: 'auto' | 'direct' | 'multilevel';
  /** The default is 10,000 functions. */
  readonly stop?: StopCriteria;
}

/** A condition for any equation. An equation of your own takes one formula for all components, or a list with nulls. */
export interface GeneralCondition extends Omit<BoundaryCondition, 'value' | 'flux'> {
  readonly value?: Formula | readonly (Formula | null)[];
  readonly flux?: Formula | readonly (Formula | null)[];
  /** An equation of your own: terms that are integrated over the side. They can use the normal. */
  readonly form?: readonly FormTerm[];
}

/** An entry of a list of conditions. Where two meet the same piece of the boundary, the later holds. */
export interface ListedCondition extends GeneralCondition {
  /** What its reaction is called. The default is `on`. */
  readonly name?: string;
  /** A side such as `u0` or `3.u0`, a boundary that the geometry names, a list of those, or `all`, the default. */
  readonly on?: string | readonly string[];
  /** Keeps the part of those sides on which it is not 0. */
  readonly where?: Formula;
}

/** A patch, the name of a built-in one, its options, or a rectangle x0, y0, x1, y1 whose parameters are its coordinates. */
export type PatchSource = Patch | string | PatchOptions | { readonly rectangle: Box };

/** Patches with what a geometry file says about them. */
export interface PatchList extends Pick<DomainOptions, 'interfaces' | 'boundaries'> {
  readonly patches: readonly PatchSource[];
}

/** Every form that a problem can take. Wherever a function asks for one, a `Problem` will do. */
export interface GeneralProblem extends Omit<Problem, 'geometry' | 'equation' | 'exact' | 'boundary'> {
  readonly geometry: PatchSource | readonly PatchSource[] | PatchList;
  readonly equation: GeneralPoissonEquation | ElasticityEquation | CustomEquation;
  readonly exact?: Formula | readonly Formula[];
  readonly boundary?: { readonly [side in Side]?: GeneralCondition } | readonly ListedCondition[];
}

/** A part of a problem with a third coordinate: functions also take z, and pairs of formulas become triples. */
export type InVolume<T> = T extends (x: number, y: number) => number
  ? (x: number, y: number, z: number) => number
  : T extends { readonly dy: Formula }
    ? { readonly [part in 'value' | 'dx' | 'dy' | 'dz']: InVolume<Formula> }
    : T extends readonly [number, number]
      ? T
      : T extends readonly [infer Entry, unknown]
        ? readonly [x: InVolume<Entry>, y: InVolume<Entry>, z: InVolume<Entry>]
        : { readonly [key in keyof T]: InVolume<T[key]> };

/** A volume, its options, or a box x0, y0, z0, x1, y1, z1 whose parameters are its coordinates. */
export type VolumeSource = VolumePatch | VolumePatchOptions | { readonly box: VolumeBox };

/** A problem on one or several NURBS volumes. */
export interface VolumeProblem
  extends InVolume<Omit<GeneralProblem, 'geometry' | 'grid' | 'degree' | 'boundary'>> {
  readonly geometry:
    | VolumeSource
    | readonly VolumeSource[]
    | (Pick<DomainOptions<VolumePatch>, 'interfaces' | 'boundaries'> & {
        readonly patches: readonly VolumeSource[];
      });
  readonly grid?: readonly [columns: number, rows: number, layers: number];
  readonly degree?: number | VolumeDegree;
  /** The neighbourhood that refinement closes marks with; see `VolumeMeshOptions`. */
  readonly closure?: VolumeMeshOptions['closure'];
  readonly boundary?: InVolume<{ readonly [face in Face]?: GeneralCondition } | readonly ListedCondition[]>;
}

export type AnyProblem = GeneralProblem | VolumeProblem;
