// What the bounds of some formulas say about one box of a patch.

import { mapPatch, type PatchMap } from '../../domain/patch-map.ts';
import { Bounds } from '../../formula/bounds.ts';
import { AXES, dependencies, type GraphData, NORMALS, type NodeId, PATCH } from '../../formula/graph.ts';
import { largest, least } from '../../formula/intervals.ts';
import type { Axis } from '../../mesh/axis.ts';
import type { BaseMesh } from '../../mesh/base-mesh.ts';
import type { BasePatch } from '../../spline/geometry/base-patch.ts';
import { enclose, encloseNormal, type IndexBox } from './enclosure.ts';
import { sampleBound, sampleGrid } from './plain.ts';

/** A patch with the initial grid of its mesh, in whose index coordinates boxes are given. */
export interface Chart {
  readonly number: number;
  readonly patch: BasePatch;
  readonly axes: readonly Axis[];
  readonly degree: readonly number[];
  readonly map: PatchMap;
}

export function chartOf(number: number, patch: BasePatch, mesh: BaseMesh): Chart {
  return { number, patch, axes: mesh.axes, degree: mesh.degree, map: mapPatch(patch, mesh) };
}

export interface Region {
  readonly chart: Chart;
  readonly box: IndexBox;
}

/** The lists have an entry for each formula. */
export interface Finding extends Region {
  readonly lengths: readonly number[];
  /** Its area, or on a side its length. */
  readonly measure: number;
  /** The directions in which it can be halved; none once it is too thin in any. */
  readonly open: readonly number[];
  readonly roughness: number[];
  readonly causes: readonly number[];
  /** The width of each cause's argument. */
  readonly widths: readonly number[];
  /** The least and the largest absolute value. */
  readonly least: readonly number[];
  readonly largest: readonly number[];
}

/** No box is halved below this width, or below this share of its coordinates. Quadrature points then stay apart. */
const LEAST_WIDTH = 2 ** -36;
const LEAST_LENGTH = 2 ** 14 * Number.EPSILON;
/** Differences of a plain function need room. */
const LEAST_WIDTH_FOR_DIFFERENCES = 2 ** -16;
/** Each face is moved by this, which decides whether a switch that lies in it belongs to the box. */
const SHIFT = 2 ** -40;
/** A normal is taken from a piece of the side at least this wide, so that it keeps its digits. */
const NORMAL_WIDTH = 2 ** -20;

export class Probe {
  readonly bounds: Bounds;
  /** Whether any formula holds a plain function. Those are watched too, after the formulas. */
  readonly isSampled: boolean;
  readonly #graph: GraphData;
  readonly #leastWidth: number;
  readonly #seesFaces: boolean;
  /** For each input, its place among the coordinates and then the normals; −1 for another. */
  readonly #slots: readonly number[];

  /** With `seesFaces`, a switch in a face of a box belongs to it, unless the face lies on a C0 line or a side. */
  constructor(graph: GraphData, formulas: readonly NodeId[], seesFaces = false) {
    const { nodes, functions } = graph;
    const used = functions.length > 0 ? dependencies(formulas, (id) => nodes[id].operands) : [];
    const calls = used.map((id) => nodes[id]).filter((node) => node.kind === 'call');
    const plain = [
      ...new Set(
        calls.map(({ index }) => nodes.findIndex((node) => node.kind === 'call' && node.index === index)),
      ),
    ];
    this.bounds = new Bounds(graph, [...formulas, ...plain]);
    this.isSampled = plain.length > 0;
    this.#graph = graph;
    this.#leastWidth = calls.some(({ orders }) => orders.some(Boolean))
      ? LEAST_WIDTH_FOR_DIFFERENCES
      : LEAST_WIDTH;
    this.#seesFaces = seesFaces;
    const names: readonly string[] = [...AXES, ...NORMALS];
    this.#slots = this.bounds.inputs.map(({ node }) =>
      node.kind === 'variable' ? names.indexOf(node.name) : -1,
    );
  }

  /** Leaves the details in `bounds`. With `isClosed`, all faces belong to the box. */
  examine(chart: Chart, box: IndexBox, isClosed = false): Finding {
    const n = box.length / 2;
    const moved = box.slice();
    for (let d = 0; d < n; d++) {
      const shift = Math.min(SHIFT, (box[n + d] - box[d]) / 16);
      moved[d] += isClosed || (this.#seesFaces && !isJoint(chart, d, box[d])) ? -shift : shift;
      moved[n + d] -= isClosed || (this.#seesFaces && !isJoint(chart, d, box[n + d])) ? -shift : shift;
    }
    const { bounds: extent, lengths } = enclose(chart.map, box, moved);
    this.#evaluate(chart, box, moved, extent);
    let shortest = 0;
    for (let k = 0; k < 2 * n; k++) shortest = Math.max(shortest, LEAST_LENGTH * Math.abs(extent[k]));
    const open = [];
    let isLeast = false;
    let measure = 1;
    for (let d = 0; d < n; d++) {
      if (box[d] === box[n + d]) continue;
      measure *= lengths[d];
      open.push(d);
      isLeast ||= box[n + d] - box[d] <= this.#leastWidth || lengths[d] <= shortest;
    }
    return this.#findingOf(chart, box, lengths, measure, isLeast ? [] : open);
  }

  #findingOf(chart: Chart, box: IndexBox, lengths: number[], measure: number, open: number[]): Finding {
    const { bounds } = this;
    const { outputs, low, high, cause } = bounds;
    const roughness = [];
    const causes = [];
    const widths = [];
    const smallest = [];
    const greatest = [];
    for (let k = 0; k < outputs.length; k++) {
      const place = outputs[k];
      roughness.push(bounds.roughness[place]);
      causes.push(cause[place]);
      widths.push(bounds.argumentWidth(cause[place]));
      smallest.push(least(low[place], high[place]));
      greatest.push(largest(low[place], high[place]));
    }
    return {
      chart,
      box,
      lengths,
      measure,
      open,
      roughness,
      causes,
      widths,
      least: smallest,
      largest: greatest,
    };
  }

  /** Leaves in `bounds` the values at a point of a region, which is given by its share of each direction. */
  sample({ chart, box }: Region, shares: readonly number[]): void {
    const point = shares.map((share, d) => box[d] + share * (box[shares.length + d] - box[d]));
    const flat = [...point, ...point];
    this.#evaluate(chart, box, flat, enclose(chart.map, flat).bounds);
  }

  #evaluate(chart: Chart, box: IndexBox, moved: IndexBox, extent: readonly number[]): void {
    const { bounds } = this;
    const n = box.length / 2;
    const grid = this.isSampled ? sampleGrid(chart.patch, chart.axes, moved) : undefined;
    let normal: number[] | undefined;
    for (let k = 0; k < this.#slots.length; k++) {
      const { place, node } = bounds.inputs[k];
      const slot = this.#slots[k];
      if (slot >= AXES.length) {
        normal ??= normalOver(chart, box, moved);
        bounds.set(place, normal[slot - AXES.length], normal[slot - AXES.length + n]);
      } else if (slot >= 0) bounds.set(place, extent[slot], extent[slot + n]);
      else if (node.kind === 'variable' && node.name === PATCH)
        bounds.set(place, chart.number + 1, chart.number + 1);
      else if (node.kind === 'call' && grid) {
        // A derivative is rough where its function is, and that is watched.
        if (node.orders.some(Boolean)) bounds.set(place, -1, 1);
        else bounds.set(place, ...sampleBound(this.#graph.functions[node.index], grid));
      }
    }
    bounds.evaluate();
  }
}

function normalOver({ map }: Chart, box: IndexBox, moved: IndexBox): number[] {
  const n = box.length / 2;
  const isPoint = moved.every((end, k) => end === moved[k % n]);
  const wide = box.map((end, k) => {
    const d = k % n;
    if (box[d] === box[n + d] || moved[n + d] - moved[d] > NORMAL_WIDTH) return end;
    const cell = Math.min(Math.floor((moved[d] + moved[n + d]) / 2), map.placements[d].span.length - 1);
    return k < n ? Math.max(cell, moved[k] - NORMAL_WIDTH) : Math.min(cell + 1, moved[k] + NORMAL_WIDTH);
  });
  const normal = encloseNormal(map, wide, enclose(map, wide));
  return isPoint ? normal.map((_, k) => (normal[k % n] + normal[n + (k % n)]) / 2) : normal;
}

/** Whether a grid line is a C0 line or a side, where data may jump without harm. */
export function isJoint({ axes, degree }: Chart, direction: number, index: number): boolean {
  return Number.isInteger(index) && axes[direction].multiplicity[index] >= degree[direction];
}

/** The two halves of a box. One that is wider than a cell of the grid is cut on a grid line. */
export function halvesOf(box: IndexBox, direction: number): IndexBox[] {
  const upper = direction + box.length / 2;
  const middle = (box[direction] + box[upper]) / 2;
  const cut = box[upper] - box[direction] > 1 ? Math.floor(middle) : middle;
  return [box.with(upper, cut), box.with(direction, cut)];
}
