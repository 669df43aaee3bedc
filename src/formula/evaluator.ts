import { differentiate, type PlainFunction } from './differences.ts';
import { dependencies, type GraphData, type Node, type NodeId, VARIABLES } from './graph.ts';
import { KERNELS, type Kernel, type Operation } from './kernels.ts';

/** Points per pass: enough to make dispatch negligible, and few enough for the registers to stay in cache. */
const BLOCK = 256;

interface Instruction {
  readonly kernel: Kernel;
  readonly out: Float64Array;
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly c: Float64Array;
}

/** Evaluates several formulas at many points, as one program that runs each operation over a block of points. */
export class Evaluator {
  private readonly program: Instruction[] = [];
  /** A register for each of VARIABLES that is used. */
  private readonly inputs: (Float64Array | undefined)[] = [];
  private readonly outputs: Float64Array[];
  private results: Float64Array[];

  constructor(graph: GraphData, formulas: readonly NodeId[]) {
    const roots = formulas.map((id) => computedBy(graph, id));
    const registers = this.compile(graph, schedule(graph, roots), roots);
    this.outputs = roots.map((id) => registers.get(id) as Float64Array);
    this.results = roots.map(() => new Float64Array(0));
  }

  /** The values of each formula, in the first `count` entries of arrays that the next call overwrites. */
  evaluate(
    count: number,
    x: Float64Array,
    y: Float64Array,
    nx?: Float64Array,
    ny?: Float64Array,
  ): Float64Array[] {
    if (count > this.results[0]?.length) this.results = this.results.map(() => new Float64Array(count));
    const variables = [x, y, nx, ny];
    for (let start = 0; start < count; start += BLOCK) {
      const size = Math.min(BLOCK, count - start);
      for (let k = 0; k < this.inputs.length; k++) {
        this.inputs[k]?.set((variables[k] as Float64Array).subarray(start, start + size));
      }
      for (const { kernel, out, a, b, c } of this.program) kernel(size, out, a, b, c);
      for (let k = 0; k < this.outputs.length; k++) {
        this.results[k].set(size === BLOCK ? this.outputs[k] : this.outputs[k].subarray(0, size), start);
      }
    }
    return this.results;
  }

  /** Gives each node a register, and reuses a register once its last reader has run. */
  private compile(graph: GraphData, steps: Map<NodeId, Node>, roots: NodeId[]): Map<NodeId, Float64Array> {
    const readers = countReaders(steps, roots);
    const registers = new Map<NodeId, Float64Array>();
    const free: Float64Array[] = [];
    for (const [id, node] of steps) {
      if (node.kind === 'constant') registers.set(id, new Float64Array(BLOCK).fill(node.value));
      else if (node.kind === 'variable') registers.set(id, this.input(VARIABLES.indexOf(node.name)));
      else {
        const operands = node.operands.map((operand) => registers.get(operand) as Float64Array);
        for (const [k, operand] of node.operands.entries()) {
          const { kind } = graph.nodes[operand];
          if (--readers[operand] === 0 && kind !== 'constant' && kind !== 'variable') free.push(operands[k]);
        }
        const out = free.pop() ?? new Float64Array(BLOCK);
        const isCall = node.kind === 'call';
        const [a, b = a, c = a] = isCall ? [this.input(0), this.input(1)] : operands;
        const kernel = isCall
          ? callKernel(graph.functions[node.index], node.orders)
          : KERNELS[node.kind as Operation];
        this.program.push({ kernel, out, a, b, c });
        registers.set(id, out);
      }
    }
    return registers;
  }

  private input(variable: number): Float64Array {
    this.inputs[variable] ??= new Float64Array(BLOCK);
    return this.inputs[variable];
  }
}

/** Skips the nodes that only carry a rule of differentiation. */
function computedBy({ nodes }: GraphData, formula: NodeId): NodeId {
  let id = formula;
  while (nodes[id].kind === 'power' || nodes[id].kind === 'given') id = nodes[id].operands[0];
  return id;
}

/** The nodes to compute, in order. A product that only feeds a sum is merged with it, which saves a pass. */
function schedule(graph: GraphData, roots: NodeId[]): Map<NodeId, Node> {
  const operandsOf = (id: NodeId): NodeId[] =>
    graph.nodes[id].operands.map((operand) => computedBy(graph, operand));
  const steps = new Map<NodeId, Node>();
  for (const id of dependencies(roots, operandsOf))
    steps.set(id, { ...graph.nodes[id], operands: operandsOf(id) });
  const readers = countReaders(steps, roots);
  for (const [id, { kind, operands }] of steps) {
    if (kind !== 'add') continue;
    for (const [k, operand] of operands.entries()) {
      const product = steps.get(operand) as Node;
      if (readers[operand] > 1 || (product.kind !== 'multiply' && product.kind !== 'times')) continue;
      steps.set(id, { kind: `${product.kind}Add`, operands: [...product.operands, operands[1 - k]] });
      steps.delete(operand);
      break;
    }
  }
  return steps;
}

function countReaders(steps: Map<NodeId, Node>, roots: NodeId[]): Int32Array {
  const readers = new Int32Array(Math.max(-1, ...roots) + 1);
  for (const root of roots) readers[root]++;
  for (const { operands } of steps.values()) for (const operand of operands) readers[operand]++;
  return readers;
}

function callKernel(plain: PlainFunction, orders: readonly [number, number]): Kernel {
  const isValue = orders[0] + orders[1] === 0;
  const evaluate = isValue ? plain.evaluate : (x: number, y: number) => differentiate(plain, orders, x, y);
  return (n, out, x, y) => {
    for (let k = 0; k < n; k++) out[k] = evaluate(x[k], y[k]);
  };
}
