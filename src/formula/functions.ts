import type { Graph, NodeId } from './graph.ts';
import type { Operation } from './kernels.ts';

/** A function that a formula can call. */
export interface Builtin {
  readonly arity: number;
  /** Whether it also takes more arguments than `arity`. */
  readonly variadic?: boolean;
  build(graph: Graph, operands: NodeId[]): NodeId;
}

function direct(operation: Operation, arity: number): Builtin {
  return { arity, build: (graph, operands) => graph.apply(operation, ...operands) };
}

function folded(operation: Operation): Builtin {
  return {
    arity: 2,
    variadic: true,
    build: (graph, operands) => operands.reduce((a, b) => graph.apply(operation, a, b)),
  };
}

// biome-ignore format: grouped by kind
const UNARY = [
  'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
  'exp', 'log', 'log2', 'log10', 'sqrt', 'cbrt', 'abs', 'sign', 'floor', 'ceil',
] as const;

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...UNARY.map((name): [string, Builtin] => [name, direct(name, 1)]),
  ['ln', direct('log', 1)],
  ['atan2', direct('atan2', 2)],
  ['hypot', folded('hypot')],
  ['min', folded('min')],
  ['max', folded('max')],
  ['pow', { arity: 2, build: (graph, [a, b]) => graph.power(a, b) }],
  [
    'mod',
    {
      arity: 2,
      build: (graph, [a, b]) =>
        graph.subtract(a, graph.multiply(b, graph.apply('floor', graph.divide(a, b)))),
    },
  ],
  ['if', { arity: 3, build: (graph, [a, b, c]) => graph.select(a, b, c) }],
]);
