import { badInput } from '../base/checks.ts';
import { product } from '../base/tensor-index.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import type { Face } from '../mesh/types.ts';
import { type JobOptions, resolveThreads, share } from '../runtime/threads/jobs.ts';
import { Workspace } from '../runtime/workspace.ts';
import { ElementBatch } from './batch.ts';
import { chunkCount, orderElements } from './chunks.ts';
import { type Elements, tablesOf } from './elements.ts';
import type { PatchPoint, Segment } from './form.ts';
import { MAX_POINTS } from './kernel-layout.ts';
import { type Cover, coverOf } from './survey/cover.ts';
import type { Watch, Watches } from './survey/watch.ts';

/** However coarse the mesh, about this many points lie across the domain, for rational maps and smooth data. */
const POINTS_ACROSS: Record<number, number> = { 2: 48, 3: 16 };
/** The kernels have room for 512 functions on an element. */
const HIGHEST_DEGREE_IN_VOLUMES = 7;
const MOST_POINTS_ON_COARSE_MESHES = 24;
/** The rough cost of a pass, by which small jobs are kept on one thread. */
const SECONDS_PER_POINT = 1e-7;
/** The connectivity of 10,000 cubic elements. */
const SLOTS_WORTH_SHARING = 160_000;

export interface DiscretisationOptions {
  readonly threads?: number;
  readonly workspace?: Workspace;
  /** The data that quadrature must not miss. */
  readonly watches?: Watches;
}

/** A table of Bézier elements, with its place in the domain. */
export interface Group {
  readonly elements: Elements;
  /** Its elements, in the order that chunks follow. */
  readonly order: Int32Array;
  /** The number in the domain of the mesh element that holds each. */
  readonly parent: Int32Array;
}

/** Some elements of a group, or parts of them; see `ElementBatch.over`. */
export interface Pieces {
  readonly group: Group;
  readonly elements: Int32Array;
  readonly windows?: Float64Array;
}

/** The edges on one side of some elements. */
export interface Edges extends Pieces {
  readonly side: Face;
  /** Whether they have no length, or in a volume no area. */
  readonly isCollapsed?: boolean;
  /** From `coveredEdgesOn`, for each window. */
  readonly doubts?: Cover['doubts'];
}

/** A space on a domain: what every pass over the elements needs, whatever the equation. */
export class Discretisation {
  readonly space: AnyDomainSpace;
  /** 2 in the plane, and 3 in a volume. */
  readonly dimension: number;
  readonly groups: readonly Group[];
  /** For each patch, its group and the number there of its first Bézier element. */
  readonly places: { readonly group: Group; readonly first: number; readonly collapsed: readonly Face[] }[] =
    [];
  /** The number of mesh elements. */
  readonly size: number;
  readonly workspace: Workspace;
  /** The most threads to use: 1 on a small space. */
  readonly threads: number;
  readonly #watches: Watches | undefined;
  readonly #covers = new Map<Group, Cover>();
  readonly #coveredEdges = new Map<readonly Segment[], Edges[]>();

  constructor(
    space: AnyDomainSpace,
    { threads, watches, workspace = new Workspace() }: DiscretisationOptions = {},
  ) {
    const { spaces } = space;
    const allowed = resolveThreads(threads);
    const slots = spaces.reduce((sum, { connectivity }) => sum + connectivity.length, 0);
    const firstParent = [0];
    for (const { mesh } of spaces) firstParent.push(firstParent[firstParent.length - 1] + mesh.size);
    this.space = space;
    this.#watches = watches;
    this.dimension = spaces[0].degree.length;
    const large = spaces.find(
      ({ degree }) => degree.length > 2 && Math.max(...degree) > HIGHEST_DEGREE_IN_VOLUMES,
    );
    if (large)
      throw badInput(
        'degree',
        `The degree ${large.degree.join('x')} is too high for a problem in a volume.`,
        `Use at most ${HIGHEST_DEGREE_IN_VOLUMES}.`,
      );
    this.size = firstParent[spaces.length];
    this.workspace = workspace;
    this.threads = slots >= SLOTS_WORTH_SHARING ? allowed : 1;
    this.groups = tablesOf(space, workspace.identity).map((table, number) => {
      const [order, parent] = ['order', 'parent'].map((name) =>
        workspace.zeros(`${name} ${number}`, Int32Array, table.level.length),
      );
      const group = { elements: this.threads > 1 ? this.#shared(table, number) : table, order, parent };
      let first = 0;
      for (const { patch, collapsed } of table.maps) {
        const { size, element } = spaces[patch].bezier;
        this.places[patch] = { group, first, collapsed };
        orderElements(spaces[patch], order, first);
        shift(element, firstParent[patch], parent.subarray(first, first + size));
        first += size;
      }
      return group;
    });
  }

  /** Gauss points in each direction: the degree plus `extra`, and more on a coarse mesh. */
  points({ elements }: Group, extra: number): number[] {
    const size = this.groups.reduce((sum, { order }) => sum + order.length, 0);
    const { dimension } = this;
    // The points of one element fit into a column.
    const most = Math.floor((MAX_POINTS ** 2 + 1) ** (1 / dimension));
    const least = Math.min(
      Math.ceil(POINTS_ACROSS[dimension] / size ** (1 / dimension) - 1e-9),
      MOST_POINTS_ON_COARSE_MESHES,
    );
    return elements.degree.map((p) => Math.min(Math.max(p + extra, least), most));
  }

  /** The points for windows, where the elements have these. */
  windowPoints({ elements }: Group, points: readonly number[], windows: number): number[] {
    const least = Math.ceil(POINTS_ACROSS[this.dimension] / (this.size + windows) ** (1 / this.dimension));
    return elements.degree.map((p, d) => Math.min(points[d], Math.max(p + 2, least)));
  }

  /** The windows that the data of the interior need, or those that other formulas need. */
  cover(group: Group, other?: Watch): Cover {
    const known = other ? undefined : this.#covers.get(group);
    const cover = known ?? this.#cover(other ?? this.#watches?.interior, group, group.order);
    if (!other) this.#covers.set(group, cover);
    return cover;
  }

  /** After `cover`: whether only the loads need its windows. */
  get isMatrixSmooth(): boolean {
    return this.#watches?.interior.isMatrixSmooth ?? true;
  }

  /** The edges of some sides of one condition, with the windows that its data need in lists of their own. */
  coveredEdgesOn(sides: readonly Segment[]): Edges[] {
    const lists =
      this.#coveredEdges.get(sides) ??
      this.edgesOn(sides).flatMap((edges) => {
        if (edges.isCollapsed) return edges;
        const { whole, elements, windows, doubts } = this.#cover(
          this.#watches?.sides.get(sides[0]),
          edges.group,
          edges.elements,
          edges.side,
        );
        return [
          { ...edges, elements: whole },
          { ...edges, elements, windows, doubts },
        ].filter(({ elements }) => elements.length > 0);
      });
    this.#coveredEdges.set(sides, lists);
    return lists;
  }

  #cover(watch: Watch | undefined, group: Group, list: Int32Array, side?: Face): Cover {
    const { domain, spaces } = this.space;
    const survey = watch?.survey(
      domain.patches,
      spaces.map(({ mesh }) => mesh),
    );
    return coverOf(survey, group.elements, list, this.points(group, side ? 2 : 1), side);
  }

  /** How to run a pass over all elements of a group. */
  job(
    { order }: Group,
    points: readonly number[],
    chunks: JobOptions['chunks'] = chunkCount(order),
  ): JobOptions {
    return {
      chunks,
      threads: this.threads,
      seconds: SECONDS_PER_POINT * product(points) * (this.dimension - 1) ** 3 * order.length,
    };
  }

  /** The edges along some sides of patches, in as few lists as can be. */
  edgesOn(sides: readonly Segment[]): Edges[] {
    const lists = new Map<string, Omit<Edges, 'elements'> & { elements: number[] }>();
    for (const { patch, side, interval } of sides) {
      const { group, first, collapsed } = this.places[patch];
      const isCollapsed = collapsed.includes(side);
      const key = `${this.groups.indexOf(group)} ${side} ${isCollapsed}`;
      const list = lists.get(key) ?? { group, side, isCollapsed, elements: [] };
      const space = this.space.spaces[patch];
      const along = side[0] === 'u' ? 1 : 0;
      const [from, to] = interval?.map((parameter) =>
        Math.round(space.mesh.axes[along].toIndex(parameter)),
      ) ?? [0, Infinity];
      for (const element of space.elementsOn(side)) {
        const start = space.basis.indices[along][element] * space.indexWidth(element, along);
        if (start >= from && start < to) list.elements.push(first + element);
      }
      if (list.elements.length === 0) continue;
      lists.set(key, list);
    }
    return [...lists.values()].map((list) => ({ ...list, elements: Int32Array.from(list.elements) }));
  }

  /** The functions at a point, and their values. With `onGrid`, the point moves to the nearest initial grid lines. */
  basisAt(
    { patch, parameters }: PatchPoint,
    onGrid = false,
  ): { element: number; functions: Int32Array; values: number[] } {
    const space = this.space.spaces[patch];
    const position = space.mesh.axes
      .map((axis, k) => axis.toIndex(parameters[k]))
      .map((index) => (onGrid ? Math.round(index) : index));
    const own = space.elementAt(position[0], position[1], position[2]);
    const local = position.map((index, k) => index / space.indexWidth(own, k) - space.basis.indices[k][own]);
    const { group, first } = this.places[patch];
    const element = first + own;
    const batch = new ElementBatch(group.elements, { points: [1, 1, 1] });
    batch.load(Int32Array.of(element), Float64Array.of(...local, ...local));
    batch.tabulateBasis(0);
    const functions = group.elements.connectivity.subarray(
      element * batch.slots,
      (element + 1) * batch.slots,
    );
    return { element, functions, values: batch.basis.map(([value]) => value[0]) };
  }

  /** The only function that is not zero at a point where C0 lines or sides cross, and its value there. */
  functionAt(point: PatchPoint): { f: number; value: number } {
    const { functions, values } = this.basisAt(point, true);
    const value = Math.max(...values);
    return { f: functions[values.indexOf(value)], value };
  }

  /** Copying a table to shared memory once saves a copy for each pass. */
  #shared(table: Elements, number: number): Elements {
    const copy = <T extends Float64Array | Int32Array | Uint8Array>(name: string, array: T): T =>
      this.workspace.copy(`${name} ${number}`, array);
    return {
      ...table,
      level: copy('level', table.level),
      indices: table.indices.map((own, direction) => copy(`index ${direction}`, own)),
      connectivity: copy('connectivity', table.connectivity),
      operator: copy('operator', table.operator),
      pieces: table.pieces.map((own) => ({ ...own, piece: share(own.piece) })),
    };
  }
}

function shift(numbers: Int32Array, offset: number, out: Int32Array): void {
  for (let k = 0; k < out.length; k++) out[k] = offset + numbers[k];
}
