import { badInput, show } from '../base/checks.ts';
import { isAllocationFailure, TsplineError } from '../base/error.ts';
import { raise, say } from '../base/message.ts';
import { product } from '../base/tensor-index.ts';
import type { AnyDomainMesh } from '../domain/mesh.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import { formatBytes } from '../runtime/wasm.ts';

const DEFAULT_MAX_MEMORY = 4e9;

// Measured on graded meshes, with the garbage of earlier steps: bytes for each entry of the matrix, for each
// function on each element, and for each unknown.
const BYTES_PER_ENTRY = 40;
const BYTES_PER_SLOT = 25;
const BYTES_PER_UNKNOWN = 500;
/** The share of all that which the multilevel solver takes. */
const SOLVER_SHARE = 0.5;
/** What a solver takes at any size counts with the program itself, outside the limit. */
const SOLVER_OVERHEAD = 16e6;

/** Foresees the memory of a step from its mesh, so that a run stops at the same step on every machine. */
export class MemoryLimit {
  readonly #limit: number;
  readonly #components: number;
  readonly #holdsMatrix: boolean;

  constructor(components: number, limit: number = DEFAULT_MAX_MEMORY, holdsMatrix = true) {
    if (typeof limit !== 'number' || !(limit > 0)) {
      throw badInput(
        'maxMemory',
        `The memory limit ${show(limit)} is not valid.`,
        'Give a positive number of bytes.',
      );
    }
    this.#limit = limit;
    this.#components = components;
    this.#holdsMatrix = holdsMatrix;
  }

  allows(mesh: AnyDomainMesh): boolean {
    return this.#bytes(mesh) <= this.#limit;
  }

  /** About how many elements a refinement of a mesh may have. */
  roomAfter(mesh: AnyDomainMesh): number {
    return (mesh.size * this.#limit) / this.#bytes(mesh);
  }

  checkFirstStep(mesh: AnyDomainMesh): void {
    if (this.allows(mesh)) return;
    throw new TsplineError(
      'limit',
      `The first step needs about ${formatBytes(this.#bytes(mesh))} for its ${mesh.size} elements, but the memory limit is ` +
        `${formatBytes(this.#limit)}.`,
      { key: 'maxMemory', remedy: say`${raise('maxMemory')}, or start from a coarser mesh.` },
    );
  }

  /** What the linear solver may allocate. */
  leftForSolver(mesh: AnyDomainMesh): number {
    return SOLVER_OVERHEAD + this.#limit - (1 - SOLVER_SHARE) * this.#bytes(mesh);
  }

  #bytes({ meshes }: AnyDomainMesh): number {
    return meshes.reduce((sum, mesh) => sum + this.#bytesOfPatch(mesh), 0);
  }

  #bytesOfPatch({ size, grid, degree, axes }: BaseMesh): number {
    const initial = product(
      axes.map(({ multiplicity }) => multiplicity.slice(1).reduce((sum, count) => sum + count, 0)),
    );
    const unknowns = this.#components * (size + initial - product(grid));
    const entries = (unknowns * this.#components * product(degree.map((p) => 2 * p + 1))) / 2;
    return (
      (this.#holdsMatrix ? BYTES_PER_ENTRY * entries : 0) +
      BYTES_PER_SLOT * size * product(degree.map((p) => p + 1)) +
      BYTES_PER_UNKNOWN * unknowns
    );
  }
}

/** Whether an error says that a step did not fit, in the limit or in the machine. */
export function isOutOfMemory(error: unknown): boolean {
  if (error instanceof TsplineError) return error.code === 'limit';
  return isAllocationFailure(error);
}
