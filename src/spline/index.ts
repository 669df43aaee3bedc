/**
 * T-spline spaces, fields on them, and NURBS patches.
 * @module tspline/spline
 */

export { surfaceArea } from './area.ts';
export type { BezierElements } from './bezier-cells.ts';
export type { Extraction } from './extraction.ts';
export { Field, type FieldOptions } from './field.ts';
export { type InvertOptions, Patch } from './patch.ts';
export { BUILTIN_PATCHES, builtinPatch } from './patch-builtin.ts';
export type { PatchMeshOptions } from './patch-mesh.ts';
export type { PatchOptions } from './patch-options.ts';
export type { BasisValues } from './point-basis.ts';
export { Space } from './space.ts';
export type { SparseMatrix } from './sparse.ts';
export type { Surface } from './surface.ts';
export { transferMatrix } from './transfer.ts';
export type { EvaluateOptions, Values } from './values.ts';
