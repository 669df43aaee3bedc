/** −a u″ + u′ = 1 with u′(0) = 0 and u(1) = 0, so u(0) = a·(exp(1/a) − 1) − 1. */
export const freeInlet = (diffusion) => ({
  geometry: 'rectangle',
  equation: { type: 'poisson', diffusion, convection: [1, 0], source: 1 },
  boundary: { u1: { value: 0 } },
  stop: { relative: 0.01, functions: 1000 },
});

/** The reaction is this far above the first resonance, so u is the source over that distance. */
export const nearResonance = (distance) => ({
  geometry: 'rectangle',
  equation: { type: 'poisson', reaction: distance - 2 * Math.PI ** 2, source: 'sin(pi*x)*sin(pi*y)' },
  boundary: [{ value: 0 }],
  stop: { relative: 0.05, functions: 1000 },
});

/** The same problem as an equation of one's own, multiplied by a sign. */
export function asTerms({ equation, ...rest }, sign = 1) {
  const { diffusion = 1, convection = [0], reaction = 0, source } = equation;
  const form = [
    ['dx', 'dx', diffusion],
    ['dy', 'dy', diffusion],
    ['value', 'dx', convection[0]],
    ['value', 'value', reaction],
  ].map(([test, trial, coefficient]) => ({ test, trial, coefficient: sign * coefficient }));
  return { ...rest, equation: { type: 'custom', form, load: `${sign} * ${source}` } };
}
