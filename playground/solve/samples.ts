import heatSinkFile from '../../examples/geometry/heat-sink.txt?raw';
import lugFile from '../../examples/geometry/lug.xml?raw';
import cylinderFile from '../../examples/geometry/thick-cylinder.g2?raw';
import heatSink from '../../examples/problems/heat-sink.json';
import heatedBlock from '../../examples/problems/heated-block.json';
import lShape from '../../examples/problems/l-shape.json';
import layer from '../../examples/problems/layer.json';
import lug from '../../examples/problems/lug.json';
import plate from '../../examples/problems/plate.json';
import cylinder from '../../examples/problems/thick-cylinder.json';
import type { PatchSource } from '../../src/solve/problem/problem.ts';
import type { Statement } from './jobs.ts';

type Sample = Statement & { readonly geometry: PatchSource };

const FIXED = { value: 0 };

/** A problem that suits any geometry. */
export const PLAIN: Statement = {
  equation: { type: 'poisson', source: 1 },
  boundary: [FIXED],
  stop: { functions: 3000 },
};

const HOT_SPOT: Sample = {
  geometry: 'quarter-annulus',
  grid: [3, 3],
  let: { distance: 'hypot(x - 1.25, y - 0.85)' },
  equation: { type: 'poisson', source: '200 * exp(-(distance / 0.06)^2)' },
  boundary: { u0: FIXED, u1: FIXED },
  stop: { functions: 3000 },
};

const CLAMPED: Sample = {
  geometry: 'l-shape',
  grid: [2, 2],
  equation: { type: 'elasticity', young: 1000, poisson: 0.3 },
  boundary: { v0: { displacement: [0, 0] }, v1: { traction: [0, -1] } },
  stop: { functions: 2000 },
};

/** `files` has the text of each file that the geometry names. */
export const SAMPLES: Readonly<
  Record<string, readonly [label: string, problem: Sample, files?: Record<string, string>]>
> = {
  'l-shape': ['L-shape with a singular corner', lShape as unknown as Sample],
  layer: ['Steep diagonal layer', layer as unknown as Sample],
  'hot-spot': ['Hot spot in a ring', HOT_SPOT],
  plate: ['Plate with a hole', plate as unknown as Sample],
  bracket: ['Clamped bracket', CLAMPED],
  lug: [
    'Lug of several patches',
    { ...(lug as unknown as Sample), geometry: 'lug.xml' },
    { 'lug.xml': lugFile },
  ],
  'heat-sink': [
    'Heat sink of several patches',
    { ...(heatSink as unknown as Sample), geometry: 'heat-sink.txt' },
    { 'heat-sink.txt': heatSinkFile },
  ],
  'heated-block': ['Volume: block with a hot spot inside', heatedBlock as unknown as Sample],
  'thick-cylinder': [
    'Volume: thick cylinder under pressure',
    { ...(cylinder as unknown as Sample), geometry: 'thick-cylinder.g2' },
    { 'thick-cylinder.g2': cylinderFile },
  ],
};
