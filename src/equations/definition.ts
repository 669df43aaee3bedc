// What an equation is made of. The schema, the solver, the model file, the pictures and the playground all read it
// from here, so none of them knows which equations there are.

import type { Term } from '../assembly/form.ts';
import type { NodeId } from '../formula/graph.ts';
import type { Quantities } from '../formula/quantities.ts';
import type { Quantity } from '../formula/sampler.ts';
import type { SideStatement } from './conditions/side.ts';

/** A key of a problem. */
export interface Key {
  /**
   * What it takes: one formula; a formula for each axis; the same with nulls, or "exact"; one formula, or one for each
   * component; a whole number; a list of terms; one formula or a matrix of them; true or false; or one of some words.
   */
  readonly kind:
    | 'scalar'
    | 'vector'
    | 'partial'
    | 'each'
    | 'count'
    | 'terms'
    | 'tensor'
    | 'flag'
    | readonly string[];
  /** For the schema. */
  readonly description: string;
  /** What a form calls it, and what leaving it blank means. */
  readonly label: string;
  readonly blank?: string;
  /** A key with an example is required. */
  readonly example?: number | object;
}

/** Keys that may stand in a boundary condition, with what they mean. */
export interface ConditionKind {
  readonly keys: Readonly<Record<string, Key>>;
  /** Called if any of the keys is given. */
  state(side: SideStatement): void;
}

/** A scalar of a solution: one of the numbers in a list of `SolutionValues`, or without `index` their length. */
export interface Output {
  readonly list: string;
  readonly index?: number;
  readonly symbol: string;
  readonly title: string;
  /** Whether tables of values have a column for it: always, or on request. */
  readonly column?: 'always' | 'derived';
  /** If true, no picture shows it, and its list is computed only on request. */
  readonly isExtra?: boolean;
}

/** A motion that may cost no energy. For each component, it has the factors of 1, x, y, … */
export interface Mode {
  readonly name: string;
  readonly factors: readonly (readonly number[])[];
}

/** An equation with the data of one problem. */
export interface Equation {
  readonly components: number;
  /** The bilinear form a(u, v). */
  readonly terms: readonly Term[];
  /** The form of the energy norm, if a(u, v) may be unsymmetric or indefinite. */
  readonly norm?: readonly Term[];
  /**
   * If a(u, v) may be indefinite: the key that can make it so, and a quantity that is positive where it differs from
   * the norm. With `isOwn` the terms are the user's, and nothing more is known of them.
   */
  readonly indefinite?: { readonly key: string; readonly deficit: Quantity; readonly isOwn?: boolean };
  /** If there is convection: its key, and whether the velocity is the same everywhere. */
  readonly flow?: { readonly key: string; readonly isUniform: boolean };
  /** Terms for the system alone, which the exact solution satisfies. It is given all terms, the load included. */
  stabilise?(terms: readonly Term[]): Term[];
  /** The ratio of flux to gradient, by which residuals are brought to the scale of the energy norm. */
  readonly stiffness: Quantity;
  /** The null space of the terms with the highest derivatives. */
  readonly modes: readonly Mode[];
  /** The lists that `SolutionValues` has beside the value and the gradient. `material` gives a coefficient's value. */
  derive?(material: (coefficient: Quantity) => NodeId): Record<string, NodeId[]>;
}

export interface EquationDefinition<Given = never> {
  readonly title: string;
  readonly law: string;
  /** The name of the solution in files, and how `exact` gives it. */
  readonly unknown: string;
  readonly exact: Key;
  readonly keys: Readonly<Record<string, Key>>;
  /** The keys of the right-hand side in `keys`, and of a load at a point. */
  readonly load: string;
  readonly pointLoad: string;
  /** The first key of the first kind fixes the solution. */
  readonly conditions: readonly ConditionKind[];
  state(given: Given, quantities: Quantities): Equation;
  /** The first is what a picture shows by default. */
  outputs(given: Given, dimension: number): Record<string, Output>;
  /** The cause and the remedy, if nothing holds these of the modes. */
  unheld(loose: readonly Mode[], all: readonly Mode[]): [cause: string, remedy: string];
}
