import { badInput, show } from '../base/checks.ts';
import { located } from '../base/error.ts';
import type { BaseMesh, SelectOptions } from '../mesh/base-mesh.ts';
import { checkExact, checkLevel } from '../mesh/checks.ts';
import type { Dimensions } from '../mesh/dimensions.ts';
import { tooManyElements } from '../mesh/options.ts';
import type { Refinement } from '../mesh/refinement.ts';
import { type Marks, markedLayers } from '../mesh/select/marks.ts';
import { countFormerElements } from '../mesh/select/rounds.ts';
import { Selection, type SelectionOf } from '../mesh/select/selection.ts';
import { countCells, finestLevel, uniteLayers } from '../mesh/storage/tile-set.ts';
import type { BasePatch } from '../spline/geometry/base-patch.ts';
import type { Patch } from '../spline/geometry/patch.ts';
import type { AnyDomain, Domain } from './domain.ts';
import type { DimensionsOf, MeshOf } from './kinds.ts';
import { type CellsByPatch, closureAcross, layersOf, mergeableAcross } from './meshing/closure.ts';
import { checkConforming } from './meshing/conformity.ts';
import { type DomainMeshOptions, initialMeshes } from './meshing/initial.ts';
import { selectCells, selectElements } from './meshing/marks.ts';
import type { PhysicalShape } from './meshing/regions.ts';
import { type AnyInterface, orientationOf } from './sides.ts';

/** The marked elements of each patch. A patch with none may be left out. */
export type DomainMarks<P extends BasePatch = Patch> = readonly (Marks<DimensionsOf<P>> | undefined)[];

/** A mesh on a domain of either kind. */
export type AnyDomainMesh = DomainMesh<BasePatch>;

/**
 * An admissible mesh on each patch of a domain, with the same element edges on both sides of each interface.
 * Elements are numbered patch after patch. It changes in place, and a request that throws leaves all patches as
 * they were.
 */
export class DomainMesh<P extends BasePatch = Patch> {
  readonly domain: Domain<P>;
  /** Change them only through this object, or they no longer conform. */
  readonly meshes: readonly MeshOf<P>[];

  /** Trusts the meshes to conform; `from` checks them. */
  constructor(domain: Domain<P>, meshes: readonly MeshOf<P>[]) {
    this.domain = domain;
    this.meshes = meshes;
  }

  static initial<P extends BasePatch>(
    domain: Domain<P>,
    options: DomainMeshOptions<NoInfer<P>> = {},
  ): DomainMesh<P> {
    return new DomainMesh(domain, initialMeshes(domain, options) as MeshOf<P>[]);
  }

  /** Takes meshes from elsewhere, such as a file, and refuses them unless they conform. */
  static from<P extends BasePatch>(domain: Domain<P>, meshes: readonly MeshOf<P>[]): DomainMesh<P> {
    checkConforming({ domain, meshes });
    return new DomainMesh(domain, meshes);
  }

  /** The number of elements. */
  get size(): number {
    return this.meshes.reduce((sum, mesh) => sum + mesh.size, 0);
  }

  get maxLevel(): number {
    return this.meshes.reduce((most, mesh) => Math.max(most, mesh.maxLevel), 0);
  }

  /** The limit on the elements of all patches together. */
  get maxElements(): number {
    return this.meshes[0].maxElements;
  }

  /** A copy that changes independently, with the same element limit unless another is given. */
  clone(options?: { readonly maxElements?: number }): DomainMesh<P> {
    const meshes = this.meshes.map((mesh) => mesh.clone(options) as MeshOf<P>);
    return new DomainMesh(this.domain, meshes).#checkSize('The copy', 0, 'Coarsen the mesh');
  }

  /** For each patch, the elements that any of the shapes selects. A shape that misses the domain is an error. */
  select(
    shapes: PhysicalShape | readonly PhysicalShape[],
    { belowLevel = Infinity }: SelectOptions = {},
  ): SelectionOf<DimensionsOf<P>>[] {
    checkLevel('belowLevel', belowLevel);
    const selected: CellsByPatch = new Map();
    for (const shape of [shapes].flat()) selectElements(this, shape, belowLevel, selected);
    return this.meshes.map(
      (mesh, patch) => mesh.selection(selected.get(patch) ?? []) as SelectionOf<DimensionsOf<P>>,
    );
  }

  /** For each patch, the cells that `refine` would bisect. Beside an interface, a half of an element may be one. */
  closure(marks: DomainMarks<P>): SelectionOf<DimensionsOf<P>>[] {
    const closure = closureAcross(this, this.#marked(marks));
    return this.meshes.map(
      (_, patch) => new Selection(closure.get(patch) ?? [], undefined, this.domain.directions),
    );
  }

  /** Bisects the closure of the marks, and returns their number. */
  refine(marks: DomainMarks<P>): number {
    if (this.domain.isOneOpenPatch && marks?.length === 1)
      return this.#inPatch(0, (mesh) => mesh.refine(marks[0] ?? []).marked);
    return this.bisect(this.#marked(marks));
  }

  /** @internal How many elements `bisect` would add. */
  growthBy(cells: CellsByPatch): number {
    return countAll(closureAcross(this, cells));
  }

  /** @internal As `refine`, for cells that may lie inside elements. */
  bisect(cells: CellsByPatch): number {
    this.#bisectClosure(cells, 'This refinement', 'Refine less');
    return countAll(cells);
  }

  /** Refines until every element that the shapes select has at least this level. */
  refineToLevel(shapes: PhysicalShape | readonly PhysicalShape[], level: number): Refinement {
    checkLevel('level', level);
    const marked: CellsByPatch = new Map();
    for (const shape of [shapes].flat()) {
      for (const [patch, cells] of selectCells(this, shape, level, this.maxElements))
        uniteLayers(layersOf(marked, patch), cells);
    }
    for (const [patch, layers] of marked) {
      this.meshes[patch].forest.bisected.forEach((done, at) => {
        if (done) layers[at]?.subtract(done);
      });
    }
    const closure = this.#bisectClosure(marked, `Refining to level ${level}`, 'Ask for a lower level');
    const replaced = [...closure].reduce(
      (sum, [patch, layers]) => sum + countFormerElements(this.meshes[patch].forest, layers),
      0,
    );
    return { marked: countAll(marked), generated: countAll(closure) + replaced };
  }

  /**
   * Joins marked halves wherever the meshes stay admissible and conforming, and leaves other marks alone. `merged`
   * is the number of pairs joined. Beside an interface, four marked quarters, or eight eighths of a volume,
   * may become one element.
   */
  coarsen(marks: DomainMarks<P>): { readonly marked: number; readonly merged: number } {
    const marked = this.#marked(marks);
    const parents = [...mergeableAcross(this, marked)].filter(([, layers]) => countCells(layers) > 0);
    for (const [patch] of parents) this.meshes[patch].checkNotFrozen();
    for (const [patch, layers] of parents) this.meshes[patch].forest.merge(layers);
    return { marked: countAll(marked), merged: countAll(new Map(parents)) };
  }

  /** The coarsest mesh that refines this one and another from the same initial mesh, as a new mesh. */
  overlay(other: DomainMesh<P>): DomainMesh<P> {
    const meshes = this.#inPairs(other, (own, others) => own.overlay(others) as MeshOf<P>);
    return new DomainMesh(this.domain, meshes).#checkSize('The overlay', 0, 'Use coarser meshes');
  }

  /** Whether every element lies in an element of another mesh from the same initial mesh. */
  refines(other: DomainMesh<P>): boolean {
    return this.#inPairs(other, (own, others) => own.refines(others)).every(Boolean);
  }

  #bisectClosure(marked: CellsByPatch, request: string, remedy: string): CellsByPatch {
    const checkLevels = (all: CellsByPatch): void => {
      for (const [patch, layers] of all) {
        this.meshes[patch].checkNotFrozen();
        this.#inPatch(patch, (mesh) => checkExact(mesh, finestLevel(layers) + 1));
      }
    };
    checkLevels(marked);
    const closure = closureAcross(this, marked);
    checkLevels(closure);
    this.#checkSize(request, countAll(closure), remedy);
    for (const [patch, layers] of closure) this.meshes[patch].forest.bisect(layers);
    return closure;
  }

  #marked(marks: DomainMarks<P>): CellsByPatch {
    const count = this.meshes.length;
    if (!Array.isArray(marks) || marks.length > count)
      throw badInput(
        'marks',
        `The marks ${show(marks)} are not valid.`,
        `Give marks for each of the ${count} patches.`,
      );
    const marked: CellsByPatch = new Map();
    marks.forEach((own: Marks<Dimensions> | undefined, patch) => {
      const layers = own === undefined ? [] : this.#inPatch(patch, (mesh) => markedLayers(mesh, own));
      if (layers.length > 0) marked.set(patch, layers);
    });
    return marked;
  }

  #checkSize(request: string, more: number, remedy: string): this {
    const size = this.size + more;
    if (size > this.maxElements) throw tooManyElements(request, size, this.maxElements, remedy);
    return this;
  }

  #inPairs<Result>(other: DomainMesh<P>, work: (own: BaseMesh, others: BaseMesh) => Result): Result[] {
    const [own, others] = [this, other].map((mesh) => mesh instanceof DomainMesh && layoutOf(mesh.domain));
    if (own !== others)
      throw badInput(
        'mesh',
        'The meshes differ in their patches or interfaces.',
        'Refine both from the same initial mesh.',
      );
    return other.meshes.map((mesh, patch) => this.#inPatch(patch, (ours) => work(ours, mesh)));
  }

  /** Names the patch in an error, if there are several. */
  #inPatch<Result>(patch: number, work: (mesh: BaseMesh) => Result): Result {
    try {
      return work(this.meshes[patch]);
    } catch (error) {
      throw this.meshes.length > 1 ? located(error, `Patch ${patch + 1}`) : error;
    }
  }
}

function countAll(all: CellsByPatch): number {
  return [...all.values()].reduce((sum, layers) => sum + countCells(layers), 0);
}

/** Equal for domains that are joined alike, in whatever order they list their interfaces. */
function layoutOf({ interfacesOf }: AnyDomain): string {
  const name = (across: AnyInterface): string => {
    const { swapped, reversed } = orientationOf(across);
    return `${across.first.side} ${across.second.patch} ${across.second.side} ${swapped} ${reversed}`;
  };
  return interfacesOf.map((own) => own.map(name).sort()).join(';');
}
