// An equation that a program states as the terms of its weak form.

import { mergeTerms, type Term } from '../assembly/form.ts';
import type { NodeId } from '../formula/graph.ts';
import { type Formula, problemError, type Quantities } from '../formula/quantities.ts';
import type { Quantity } from '../formula/sampler.ts';
import { givenFlux } from './conditions/flux.ts';
import { fixedValue } from './conditions/value.ts';
import type { ConditionKind, EquationDefinition } from './definition.ts';

/** A function, or one of its derivatives by the physical coordinates. */
export type Derivative = 'value' | 'dx' | 'dy' | 'dxx' | 'dxy' | 'dyy' | 'dz' | 'dxz' | 'dyz' | 'dzz';

/** The integrand coefficient·(a derivative of the test function v)·(a derivative of the solution u). */
export interface FormTerm {
  readonly test: Derivative;
  readonly trial: Derivative;
  /** The default is 1. */
  readonly coefficient?: Formula;
  /** The components of v and of u, from 0. The default is [0, 0]. */
  readonly components?: readonly [test: number, trial: number];
}

/** a(u, v) = ∫ load·v, with the form a given as a sum of terms. */
export interface CustomEquation {
  readonly type: 'custom';
  /** The default is 1. */
  readonly components?: number;
  readonly form: readonly FormTerm[];
  /** One formula, or one for each component. The default is derived from `exact`, or else 0. */
  readonly load?: Formula | readonly Formula[];
}

function readTerms(
  form: readonly FormTerm[],
  key: string,
  count: number,
  read: Quantities['readOnSide'],
): Term[] {
  return form.map(({ test, trial, coefficient = 1, components = [0, 0] }, k) => {
    if (Math.max(...components) >= count)
      throw problemError(
        `${key}[${k}].components`,
        `the components run from 0 to ${count - 1}.`,
        'Raise equation.components.',
      );
    const [v, u] = [test, trial].map((name, side) => ({
      component: components[side],
      derivative: name === 'value' ? '' : name.slice(1),
    }));
    return {
      test: v,
      trial: u,
      coefficient: read(coefficient, `${key}[${k}].coefficient`, 'the coefficient'),
    };
  });
}

/**
 * The energy norm of a form, as for diffusion with convection and reaction: the symmetric part of the terms with equally
 * many derivatives of u and v, and the size of each component's own reaction. An equation that is written with the
 * opposite sign has the same norm. The deficit is positive where the norm leaves something out.
 */
function normOf(quantities: Quantities, terms: readonly Term[]): { norm: Term[]; deficit: Quantity } {
  const { graph } = quantities;
  const isDiagonal = ({ test, trial }: Term): boolean =>
    test.component === trial?.component && test.derivative === trial.derivative;
  const signOf = (component: number): NodeId => {
    const own = terms.filter((term) => isDiagonal(term) && term.test.component === component);
    const [leading] = own.sort((a, b) => b.test.derivative.length - a.test.derivative.length);
    return leading ? graph.apply('sign', leading.coefficient.node) : graph.zero;
  };
  const norm: Term[] = [];
  const omitted: NodeId[] = [];
  for (const term of terms) {
    const { test, trial = test, coefficient } = term;
    const size = graph.apply('abs', coefficient.node);
    const signed = graph.multiply(signOf(test.component), coefficient.node);
    const derived = (node: NodeId): Quantity => quantities.combine(node, [coefficient]);
    if (isDiagonal(term)) {
      norm.push({ test, trial, coefficient: derived(size) });
      omitted.push(graph.subtract(size, signed));
    } else if (test.derivative !== '' && test.derivative.length === trial.derivative.length) {
      const half = derived(graph.multiply(graph.constant(0.5), signed));
      norm.push({ test, trial, coefficient: half }, { test: trial, trial: test, coefficient: half });
    } else omitted.push(size);
  }
  return { norm, deficit: quantities.combine(graph.sum(omitted), []) };
}

const sideForm: ConditionKind = {
  keys: { form: { kind: 'terms', label: 'Form', description: 'Terms that are integrated over the side.' } },
  state({ given, key, components, quantities, terms }) {
    const read = quantities.readOnSide.bind(quantities);
    terms.push(...readTerms(given.form as FormTerm[], `${key}.form`, components, read));
  },
};

/** @internal */
export const custom: EquationDefinition<CustomEquation> = {
  title: 'An equation of your own',
  law: 'a(u, v) = ∫ load·v',
  unknown: 'u',
  exact: { kind: 'each', label: 'Exact solution', description: 'The exact solution.' },
  keys: {
    components: { kind: 'count', label: 'Components', description: 'The default is 1.' },
    form: {
      kind: 'terms',
      label: 'Form',
      example: [{ test: 'value', trial: 'value' }],
      description: 'The terms of a(u, v).',
    },
    load: { kind: 'each', label: 'Load', description: 'The default is derived from exact, or else 0.' },
  },
  load: 'load',
  pointLoad: 'source',
  conditions: [
    fixedValue('value', { kind: 'each', label: 'Value', description: 'A null component is free.' }),
    givenFlux('flux', { kind: 'each', label: 'Flux', description: 'The load on the side.' }),
    sideForm,
  ],

  state({ components = 1, form }, quantities) {
    const { graph, axes } = quantities;
    const terms = readTerms(form, 'equation.form', components, quantities.read.bind(quantities));
    const order = Math.max(...terms.map(({ test }) => test.derivative.length));
    const leading = terms
      .filter(({ test }) => test.derivative.length === order)
      .map(({ coefficient }) => coefficient);
    const largest = leading.reduce(
      (most, { node }) => graph.apply('max', most, graph.apply('abs', node)),
      graph.zero,
    );
    const monomials = ['a constant', ...(order > 1 ? axes.map((axis) => `a multiple of ${axis}`) : [])];
    const all = Array.from({ length: components }, (_, c) => c);
    const modes = all.flatMap((own) =>
      monomials.map((name, k) => ({
        name: components > 1 ? `${name} in component ${own}` : name,
        factors: all.map((c) => Array.from({ length: k + 1 }, (_, n) => Number(c === own && n === k))),
      })),
    );
    const { norm, deficit } = normOf(quantities, mergeTerms(quantities, terms));
    return {
      components,
      terms,
      norm,
      stiffness: quantities.combine(largest, leading),
      modes,
      indefinite: { key: 'equation.form', deficit, isOwn: true },
    };
  },

  outputs: ({ components = 1 }) =>
    Object.fromEntries(
      Array.from({ length: components }, (_, index) => {
        const symbol = components > 1 ? `u${index}` : 'u';
        return [symbol, { list: 'value', index, symbol, title: `Solution ${symbol}`, column: 'always' }];
      }),
    ),
  unheld: ([{ name }]) => [
    `nothing holds it, so ${name} can be added.`,
    'Give a side a "value", or set "floating" if the loads balance.',
  ],
};
