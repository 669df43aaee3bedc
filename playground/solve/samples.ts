import type { ProblemFile } from 'tspline/formats';
import lShape from '../../examples/problems/l-shape.json';
import layer from '../../examples/problems/layer.json';
import plate from '../../examples/problems/plate.json';

const FIXED = { value: 0 };

/** A problem that suits any geometry. */
export const PLAIN: ProblemFile = {
  geometry: 'rectangle',
  grid: [2, 2],
  equation: { type: 'poisson', source: 1 },
  boundary: { u0: FIXED, u1: FIXED, v0: FIXED, v1: FIXED },
  stop: { functions: 3000 },
};

const HOT_SPOT: ProblemFile = {
  geometry: 'quarter-annulus',
  grid: [3, 3],
  let: { distance: 'hypot(x - 1.25, y - 0.85)' },
  equation: { type: 'poisson', source: '200 * exp(-(distance / 0.06)^2)' },
  boundary: { u0: FIXED, u1: FIXED },
  stop: { functions: 3000 },
};

const CLAMPED: ProblemFile = {
  geometry: 'l-shape',
  grid: [2, 2],
  equation: { type: 'elasticity', young: 1000, poisson: 0.3 },
  boundary: { v0: { displacement: [0, 0] }, v1: { traction: [0, -1] } },
  stop: { functions: 2000 },
};

export const SAMPLES: Readonly<Record<string, readonly [label: string, problem: ProblemFile]>> = {
  'l-shape': ['L-shape with a singular corner', lShape as unknown as ProblemFile],
  layer: ['Steep diagonal layer', layer as unknown as ProblemFile],
  'hot-spot': ['Hot spot in a ring', HOT_SPOT],
  plate: ['Plate with a hole', plate as unknown as ProblemFile],
  bracket: ['Clamped bracket', CLAMPED],
};
