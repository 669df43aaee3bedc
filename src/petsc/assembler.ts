// The program that runs beside each rank of driver.py. It assembles that rank's rows, and hands them over a pipe.

import { readSync, writeSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { addTerms, System, termsOf } from '../assembly/assemble.ts';
import { Discretisation } from '../assembly/discretisation.ts';
import type { WeakProblem } from '../assembly/form.ts';
import { applyRollers } from '../assembly/sliding.ts';
import { isAllocationFailure, outOfMemory, TsplineError } from '../base/error.ts';
import { diagonalOf, type SparseMatrix } from '../base/sparse.ts';
import { DomainMesh } from '../domain/mesh.ts';
import { DomainSpace } from '../domain/space.ts';
import { multiply } from '../linalg/pattern.ts';
import { modeVectors } from '../solve/problem/null-space.ts';
import { type ResolvedProblem, resolveProblem } from '../solve/problem/resolve.ts';
import { normOf } from '../solve/resonance.ts';
import { type Message, receiveMesh } from './messages.ts';
import { FAILURE_MARK } from './relay.ts';
import { ownEntries, owns, type Share, shareOf, zeroRows } from './shares.ts';

/** Rows go over in batches of about this many entries, so that neither side holds a second copy of them all. */
const BATCH_ENTRIES = 2 ** 18;
/** The most bytes for one call of the system. */
const MOST_BYTES = 2 ** 30;

const [INPUT, OUTPUT] = process.argv.slice(-2).map(Number);

/** The driver has gone if the pipe ends. */
function read(length: number): Buffer {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    const count = readSync(INPUT, bytes, at, Math.min(length - at, MOST_BYTES), null);
    if (count === 0) process.exit();
    at += count;
  }
  return bytes;
}

/** Each array goes with its length in bytes before it. */
function write(...arrays: (Float64Array | Int32Array)[]): void {
  for (const array of arrays.flatMap((own) => [Float64Array.of(own.byteLength), own])) {
    for (let at = 0; at < array.byteLength; )
      at += writeSync(OUTPUT, array, at, Math.min(array.byteLength - at, MOST_BYTES));
  }
}

/** How many entries each row has, and how many of them in the share's own columns; then the rows in batches. */
function writeRows({ rowStart, column, value }: SparseMatrix, share: Share, block: number): void {
  const rows = Int32Array.from(ownEntries(share, Int32Array.from(rowStart.subarray(1).keys())));
  const lengths = rows.map((row) => rowStart[row + 1] - rowStart[row]);
  const inside = rows.map((row) => {
    let count = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k += block)
      if (owns(share, column[k] / block)) count += block;
    return count;
  });
  write(lengths, inside);
  const room = BATCH_ENTRIES + lengths.reduce((most, length) => Math.max(most, length), 0);
  const [columns, values] = [new Int32Array(room), new Float64Array(room)];
  for (let next = 0; next < rows.length; ) {
    const starts = [0];
    let count = 0;
    for (; next < rows.length && count < BATCH_ENTRIES; next++) {
      for (let k = rowStart[rows[next]], end = k + lengths[next]; k < end; k++) {
        const c = column[k] % block;
        columns[count] = share.placeOf[(column[k] - c) / block] * block + c;
        values[count++] = value[k];
      }
      starts.push(count);
    }
    write(Int32Array.from(starts), columns.subarray(0, count), values.subarray(0, count));
  }
}

class Assembler {
  readonly #rank: number;
  readonly #ranks: number;
  #problem!: ResolvedProblem;
  #step: { readonly discretisation: Discretisation; readonly share: Share } | undefined;
  /** Until PETSc has its rows. */
  #system: System | undefined;
  #norm: System | undefined;

  constructor(rank: number, ranks: number) {
    this.#rank = rank;
    this.#ranks = ranks;
  }

  answer(message: Message): void {
    if (message.kind === 'problem') {
      this.#problem = resolveProblem(message.problem);
      write(new Float64Array(0));
      return;
    }
    if (message.kind === 'assemble') this.#takeMesh(message);
    if (!this.#step) throw new Error(`The message ${message.kind} came before a mesh.`);
    const { discretisation, share } = this.#step;
    const systemOf = (problem: WeakProblem): System => {
      const { components } = problem.form;
      const system = new System(discretisation, components, zeroRows(discretisation, share, components));
      return addTerms(system, termsOf(problem, 'matrix'), (f) => owns(share, f));
    };
    if (message.kind === 'multiplyByNorm') {
      this.#norm ??= systemOf(normOf(this.#problem));
      write(ownEntries(share, multiply(this.#norm.matrix, message.vector)));
      return;
    }
    this.#system ??= systemOf(this.#problem);
    const system = this.#system;
    const { matrix, rhs, components } = system;
    if (message.kind !== 'hold') {
      const vector = message.kind === 'assemble' ? diagonalOf(matrix) : multiply(matrix, message.vector);
      write(ownEntries(share, vector));
      return;
    }
    rhs.set(message.rhs);
    applyRollers(system, message.rollers, components);
    system.fix(message);
    const modes = modeVectors(discretisation.space, this.#problem.data.modes);
    write(Int32Array.of(components, modes.length));
    write(...[rhs, diagonalOf(matrix), message.fixed, ...modes].map((vector) => ownEntries(share, vector)));
    writeRows(matrix, share, components);
    this.#system = undefined;
  }

  #takeMesh({ meshes }: Message & { kind: 'assemble' }): void {
    this.#step = this.#system = this.#norm = undefined;
    const { domain, watches } = this.#problem;
    const space = DomainSpace.on(new DomainMesh(domain, meshes.map(receiveMesh)));
    const discretisation = new Discretisation(space, { threads: 1, watches });
    this.#step = { discretisation, share: shareOf(discretisation, this.#rank, this.#ranks) };
  }
}

export function main(): void {
  const number = (): number => new Float64Array(read(8).buffer)[0];
  try {
    for (const assembler = new Assembler(number(), number()); ; ) {
      const message: Message = deserialize(read(number()));
      assembler.answer(message);
      // PETSc has the rows now, and needs their memory.
      if (message.kind === 'hold') globalThis.gc?.();
    }
  } catch (cause) {
    const error = isAllocationFailure(cause) ? outOfMemory() : cause;
    const known =
      error instanceof TsplineError ? error : new TsplineError('numerical', `An assembler failed: ${error}.`);
    writeSync(2, `\n${FAILURE_MARK}${JSON.stringify(known.toData())}\n`);
    process.exit(1);
  }
}
