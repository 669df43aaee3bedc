// An equation that is not built in: a thin square plate, simply supported, that bends under a force at its centre.
//
//   Δ²w = δ,   w = 0 and no bending moment on the edges
//   a(w, v) = ∫ ν·Δw·Δv + (1 − ν)·∇²w : ∇²v
//
// The form takes second derivatives, which splines have across elements and Lagrange elements lack.
import { type BilinearForm, ElementValues, LinearSystem } from 'tspline/solve';
import { builtinPatch, Space } from 'tspline/spline';

const NU = 0.3;
/** On the unit square, parameters and physical points are the same. */
const CENTRE = [0.5, 0.5] as const;

const bending: BilinearForm = (w, v, k) =>
  NU * (w.dxx[k] + w.dyy[k]) * (v.dxx[k] + v.dyy[k]) +
  (1 - NU) * (w.dxx[k] * v.dxx[k] + 2 * w.dxy[k] * v.dxy[k] + w.dyy[k] * v.dyy[k]);

const patch = builtinPatch('rectangle');
const mesh = patch.createMesh({ grid: [8, 8], degree: 3 });

function deflection(space: Space): number {
  const system = new LinearSystem(patch, space);
  for (const element of new ElementValues(patch, space, { points: 4 })) system.addMatrix(element, bending);
  const { functions, value } = space.evaluate([CENTRE]);
  functions.forEach((f, k) => {
    system.rhs[f] += value[k];
  });
  system.fix({ u0: 0, u1: 0, v0: 0, v1: 0 });
  return system.solve('direct').evaluate([CENTRE]).value[0];
}

console.log('functions  deflection');
for (let step = 0; step < 5; step++) {
  const space = new Space(mesh);
  console.log(`${String(space.size).padStart(9)}  ${deflection(space).toFixed(8)}`);
  // Two bisections halve the elements around the force.
  const reach = 0.3 * 0.6 ** step;
  for (const _ of 'uv') mesh.refine(mesh.elementsInBox([0.5 - reach, 0.5 - reach, 0.5 + reach, 0.5 + reach]));
}
