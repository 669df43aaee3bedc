// Writes VTK's XML format for unstructured grids. Bézier extraction gives each Bézier element its own control net,
// which is what VTK's Bézier quadrilateral (cell type 77) and hexahedron (79) take, so the geometry is exact.

import { badInput } from '../../base/checks.ts';
import { TsplineError } from '../../base/error.ts';
import { escapeXml, quote } from '../../base/names.ts';
import { checkRules, numberWhere } from '../../base/rules.ts';
import { determinantOf, jacobianAt, tangentsOf } from '../../solve/jacobian.ts';
import { asCoordinates, type SurfaceOrVolume } from '../../spline/geometry/surface.ts';
import type { BaseField } from '../../spline/space/base-field.ts';
import type { BaseSpace } from '../../spline/space/base-space.ts';
import { bezierLayout, type CellLayout, plainLayout } from './vtu/cells.ts';
import { type DataArray, writeDataArray } from './vtu/data-array.ts';
import { type Nets, netsOfField, netsOnSurface, type SampledField } from './vtu/nets.ts';

export type { SampledField };

/** The data on a surface, and the kind of cells that carry it. */
export interface VtuOptions {
  /** Quantities by name: fields on the surface's mesh or a coarser one, or functions to sample. */
  readonly pointData?: Readonly<Record<string, BaseField | SampledField>>;
  /** Quantities by name, with one value for each element of the mesh. `level` and `element` are always written. */
  readonly cellData?: Readonly<Record<string, ArrayLike<number>>>;
  /**
   * Writes plain quadrilaterals, or in a volume hexahedra, in place of Bézier cells, for programs that lack those. A number, up to 64, says how
   * many a Bézier element gets in each direction; `true` stands for the higher degree.
   */
  readonly quads?: boolean | number;
}

const WEIGHTS = 'RationalWeights';
const DEGREES = 'HigherOrderDegrees';
const SUBDIVISIONS = numberWhere(
  (n) => Number.isInteger(n) && n >= 1 && n <= 64,
  'a whole number from 1 to 64',
);
const MAX_INDEX = 2 ** 31 - 1;

/** An XML element of the piece, with its arrays. */
interface Section {
  readonly tag: string;
  readonly attributes?: Record<string, string | undefined>;
  readonly arrays: readonly DataArray[];
}

/** @internal One patch and its data. All patches of a file have data of the same names. */
export interface VtuPart extends Pick<VtuOptions, 'pointData' | 'cellData'> {
  readonly surface: SurfaceOrVolume;
}

/** How many of each thing the patches before one have. */
type Counts = Record<'points' | 'cells' | 'corners' | 'elements', number>;

/** VTK would give such a volume's cells a negative size. One that folds is judged by the most of it. */
function isLeftHanded(field: BaseField): boolean {
  const { degree, mesh } = field.space;
  if (degree.length < 3) return false;
  const parameters = Float64Array.from({ length: 81 }, (_, k) => {
    const [d, point] = [k % 3, Math.floor(k / 3)];
    const share = [0.2, 0.53, 0.85][Math.floor(point / 3 ** d) % 3];
    return (1 - share) * mesh.domain[d] + share * mesh.domain[d + 3];
  });
  const tangents = tangentsOf(field.evaluate(parameters, { derivatives: 1 }), 3);
  let sum = 0;
  for (let point = 0; point < parameters.length / 3; point++)
    sum += determinantOf(jacobianAt(tangents, point));
  return sum < 0;
}

/** All patches get as many plain cells along an element, so that they meet without cracks. */
function chooseLayouts(fields: readonly BaseField[], quads: VtuOptions['quads'] = false): CellLayout[] {
  const highest = fields.reduce((most, { space }) => Math.max(most, ...space.degree), 0);
  const subdivisions = typeof quads === 'boolean' ? highest : quads;
  checkRules({ quads: subdivisions }, { quads: SUBDIVISIONS });
  return fields.map((field) => {
    const [{ degree }, mirrored] = [field.space, isLeftHanded(field)];
    return quads ? plainLayout(degree, subdivisions, mirrored) : bezierLayout(degree, mirrored);
  });
}

/** Cartesian values at the points. A planar vector gets a third component, without which VTK sees no vector. */
function pointArray(name: string, nets: Nets, { rational }: BaseField, layout: CellLayout): DataArray {
  const given = nets.components;
  const components = given === 2 ? 3 : given;
  const stride = given + Number(rational);
  const toPoints = layout.toPoints(stride);
  const fill: DataArray['fill'] = (element, out, first) => {
    const values = toPoints(nets.on(element));
    for (let k = 0; k < layout.points; k++) {
      const weight = rational ? values[k * stride + given] : 1;
      for (let c = 0; c < components; c++)
        out[first + k * components + c] = c < given ? values[k * stride + c] / weight : 0;
    }
  };
  return { name, type: 'Float64', components, perElement: layout.points * components, fill };
}

function weightArray(surface: BaseField, { points }: CellLayout): DataArray {
  const nets = netsOfField(surface);
  const fill: DataArray['fill'] = (element, out, first) => {
    const net = nets.on(element);
    for (let k = 0; k < points; k++)
      out[first + k] = surface.rational ? net[(k + 1) * surface.stride - 1] : 1;
  };
  return { name: WEIGHTS, type: 'Float64', components: 1, perElement: points, fill };
}

/** An array whose k-th value on a Bézier element is `value(element, k)`. */
function listArray(
  name: string,
  type: DataArray['type'],
  perElement: number,
  value: (element: number, k: number) => number,
): DataArray {
  const fill: DataArray['fill'] = (element, out, first) => {
    for (let k = 0; k < perElement; k++) out[first + k] = value(element, k);
  };
  return { name, type, components: 1, perElement, fill };
}

function pointSection(
  surface: BaseField,
  layout: CellLayout,
  { pointData = {} }: VtuPart,
  hasWeights: boolean,
): Section {
  const arrays = Object.entries(pointData).map(([name, source]) =>
    pointArray(name, netsOnSurface(name, source, surface), surface, layout),
  );
  const [Scalars, Vectors] = [1, 3].map(
    (count) => arrays.find(({ components }) => components === count)?.name,
  );
  if (hasWeights) arrays.push(weightArray(surface, layout));
  return {
    tag: 'PointData',
    attributes: { Scalars, Vectors, [WEIGHTS]: hasWeights ? WEIGHTS : undefined },
    arrays,
  };
}

function cellSection(
  { bezier, mesh, degree }: BaseSpace,
  { cells }: CellLayout,
  { cellData = {}, quads }: VtuOptions,
  before: Counts,
  patch: number | undefined,
): Section {
  const arrays = Object.entries(cellData).map(([name, values]) => {
    if (values?.length === mesh.size)
      return listArray(name, 'Float64', cells, (element) => values[bezier.element[element]]);
    throw badInput(
      'cellData',
      `${quote(name)} has ${values?.length} values.`,
      `Give one for each of the ${mesh.size} elements.`,
    );
  });
  const { level } = mesh.elements();
  if (!('level' in cellData))
    arrays.push(listArray('level', 'Int32', cells, (element) => level[bezier.element[element]]));
  if (!('element' in cellData))
    arrays.push(listArray('element', 'Int32', cells, (element) => before.elements + bezier.element[element]));
  if (patch !== undefined) arrays.push(listArray('patch', 'Int32', cells, () => patch + 1));
  if (quads) return { tag: 'CellData', arrays };
  arrays.push({ ...listArray(DEGREES, 'Int32', 3, (_, k) => degree[k] ?? 0), components: 3 });
  return { tag: 'CellData', attributes: { [DEGREES]: DEGREES }, arrays };
}

function topologySection({ type, points, cells, connectivity }: CellLayout, before: Counts): Section {
  const corners = connectivity.length / cells;
  const arrays = [
    listArray(
      'connectivity',
      'Int32',
      connectivity.length,
      (element, k) => before.points + element * points + connectivity[k],
    ),
    listArray(
      'offsets',
      'Int32',
      cells,
      (element, k) => before.corners + (element * cells + k + 1) * corners,
    ),
    listArray('types', 'UInt8', cells, () => type),
  ];
  return { tag: 'Cells', arrays };
}

/** `parts` has the sections of each patch, and `elements` its number of Bézier elements. */
function* writeSections(
  parts: readonly Section[][],
  elements: readonly number[],
  { points, cells }: Counts,
): Iterable<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian" header_type="UInt64">\n';
  yield `<UnstructuredGrid>\n<Piece NumberOfPoints="${points}" NumberOfCells="${cells}">\n`;
  for (const [section, { tag, attributes = {}, arrays }] of parts[0].entries()) {
    const pairs = Object.entries(attributes).map(([key, value]) =>
      value ? ` ${key}="${escapeXml(value)}"` : '',
    );
    yield `<${tag}${pairs.join('')}>\n`;
    for (const k of arrays.keys())
      yield* writeDataArray(
        parts.map((own) => own[section].arrays[k]),
        elements,
      );
    yield `</${tag}>\n`;
  }
  yield '</Piece>\n</UnstructuredGrid>\n</VTKFile>\n';
}

/** A surface or a volume and its data as a VTK .vtu file for ParaView, with one exact Bézier cell for each Bézier element. */
export function writeVtu(surface: SurfaceOrVolume, options: VtuOptions = {}): Iterable<string> {
  for (const key of ['pointData', 'cellData'] as const) {
    const taken = Object.keys(options[key] ?? {}).find((name) => ['', WEIGHTS, DEGREES].includes(name));
    if (taken !== undefined) throw badInput(key, `The name ${quote(taken)} is not free.`, 'Choose another.');
  }
  return writeVtuParts([{ ...options, surface }], options.quads);
}

/** @internal Several patches as one grid. Its cells have the number of their `patch`, from 1. */
export function writeVtuParts(parts: readonly VtuPart[], quads?: VtuOptions['quads']): Iterable<string> {
  const fields = parts.map(({ surface }) => asCoordinates(surface));
  const layouts = chooseLayouts(fields, quads);
  const hasWeights = !quads && fields.some(({ rational }) => rational);
  const total: Counts = { points: 0, cells: 0, corners: 0, elements: 0 };
  const sections = fields.map((field, patch): Section[] => {
    const [layout, before, { bezier, mesh }] = [layouts[patch], { ...total }, field.space];
    total.points += bezier.size * layout.points;
    total.cells += bezier.size * layout.cells;
    total.corners += bezier.size * layout.connectivity.length;
    total.elements += mesh.size;
    if (total.corners > MAX_INDEX)
      throw new TsplineError('limit', 'The cells would have more than 2³¹ corners.', {
        remedy: 'Use fewer plain cells or a coarser mesh.',
      });
    return [
      pointSection(field, layout, parts[patch], hasWeights),
      cellSection(
        field.space,
        layout,
        { ...parts[patch], quads },
        before,
        parts.length > 1 ? patch : undefined,
      ),
      { tag: 'Points', arrays: [pointArray('Points', netsOfField(field), field, layout)] },
      topologySection(layout, before),
    ];
  });
  return writeSections(
    sections,
    fields.map(({ space }) => space.bezier.size),
    total,
  );
}
