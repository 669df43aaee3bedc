import { differentiate, type PlainFunction } from './differences.ts';
import { AXES, dependencies, type GraphData, type Node, type NodeId } from './graph.ts';
import { KERNELS, type Kernel, type Operation } from './kernels.ts';

/** Points per pass: enough to make dispatch negligible, and few enough for the registers to stay in cache. */
const BLOCK = 256;

/** The values of variables by name, with a number for each point. */
export type Columns = Readonly<Record<string, Float64Array>>;

/** Registers of BLOCK numbers or more, and faster kernels that work only on those and on the caller's columns. */
export interface Arithmetic {
  readonly registers: readonly Float64Array[];
  readonly kernels: Partial<Record<Operation, Kernel>>;
}

/** An operation, with the numbers of its registers. */
interface Instruction {
  readonly kind: Node['kind'];
  kernel: Kernel;
  readonly out: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** Evaluates several formulas at many points, as one program that runs each operation over a block of points. */
export class Evaluator {
  /** The register of each variable that the formulas use. It is a view of the caller's column. */
  readonly variables = new Map<string, number>();
  private readonly program: Instruction[] = [];
  /** What each register holds at the start. */
  private readonly fills: number[] = [];
  private readonly registers: Float64Array[];
  private readonly outputs: number[];
  private results: Float64Array[];

  constructor(graph: GraphData, formulas: readonly NodeId[], arithmetic?: Arithmetic) {
    const roots = formulas.map((id) => computedBy(graph, id));
    const registerOf = this.compile(graph, schedule(graph, roots), roots);
    const fast = arithmetic && this.fills.length <= arithmetic.registers.length ? arithmetic : undefined;
    this.registers = this.fills.map((value, k) =>
      (fast?.registers[k] ?? new Float64Array(BLOCK)).fill(value),
    );
    for (const step of this.program) step.kernel = fast?.kernels[step.kind as Operation] ?? step.kernel;
    this.outputs = roots.map((id) => registerOf.get(id) as number);
    this.results = roots.map(() => new Float64Array(0));
  }

  /** The values of each formula, in the first `count` entries of arrays that the next call overwrites. */
  evaluate(count: number, columns: Columns): Float64Array[] {
    const { registers, outputs } = this;
    if (count <= BLOCK) {
      this.run(columns, 0, count);
      return outputs.map((output) => registers[output]);
    }
    if (count > this.results[0]?.length) this.results = this.results.map(() => new Float64Array(count));
    for (let start = 0; start < count; start += BLOCK) {
      const size = Math.min(BLOCK, count - start);
      this.run(columns, start, size);
      for (let k = 0; k < outputs.length; k++)
        this.results[k].set(registers[outputs[k]].subarray(0, size), start);
    }
    return this.results;
  }

  private run(columns: Columns, start: number, size: number): void {
    const { registers } = this;
    for (const [name, register] of this.variables)
      registers[register] = start === 0 ? columns[name] : columns[name].subarray(start);
    for (const { kernel, out, a, b, c } of this.program)
      kernel(size, registers[out], registers[a], registers[b], registers[c]);
  }

  /** Gives each node a register, and reuses a register once its last reader has run. */
  private compile(graph: GraphData, steps: Map<NodeId, Node>, roots: NodeId[]): Map<NodeId, number> {
    const readers = countReaders(steps, roots);
    const registerOf = new Map<NodeId, number>();
    const free: number[] = [];
    for (const [id, node] of steps) {
      if (node.kind === 'constant') registerOf.set(id, this.allocate(node.value));
      else if (node.kind === 'variable') registerOf.set(id, this.input(node.name));
      else {
        const operands = node.operands.map((operand) => registerOf.get(operand) as number);
        for (const [k, operand] of node.operands.entries()) {
          const { kind } = graph.nodes[operand];
          if (--readers[operand] === 0 && kind !== 'constant' && kind !== 'variable') free.push(operands[k]);
        }
        const out = free.pop() ?? this.allocate(0);
        const isCall = node.kind === 'call';
        const [a, b = a, c = a] = isCall ? node.orders.map((_, axis) => this.input(AXES[axis])) : operands;
        const kernel = isCall
          ? callKernel(graph.functions[node.index], node.orders)
          : KERNELS[node.kind as Operation];
        this.program.push({ kind: node.kind, kernel, out, a, b, c });
        registerOf.set(id, out);
      }
    }
    return registerOf;
  }

  private allocate(value: number): number {
    return this.fills.push(value) - 1;
  }

  private input(name: string): number {
    if (!this.variables.has(name)) this.variables.set(name, this.allocate(0));
    return this.variables.get(name) as number;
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

function callKernel(plain: PlainFunction, orders: readonly number[]): Kernel {
  const isValue = orders.every((order) => order === 0);
  const evaluate = isValue ? plain.evaluate : (...point: number[]) => differentiate(plain, orders, point);
  return (n, out, x, y, z) => {
    for (let k = 0; k < n; k++)
      out[k] = orders.length === 2 ? evaluate(x[k], y[k]) : evaluate(x[k], y[k], z[k]);
  };
}
