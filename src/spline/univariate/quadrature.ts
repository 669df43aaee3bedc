// Gauss–Legendre quadrature. The points are the roots of a Legendre polynomial, found by Newton's method.

/** Points in increasing order and their weights, which sum to one. */
export interface QuadratureRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The Legendre polynomial of a degree and its derivative, inside (−1, 1). */
function legendre(degree: number, x: number): [value: number, slope: number] {
  let previous = 1;
  let value = x;
  for (let k = 2; k <= degree; k++)
    [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
  return [value, (degree * (previous - x * value)) / (1 - x * x)];
}

const rules: QuadratureRule[] = [];

/** The Gauss–Legendre rule with `count` points on [0, 1]. It is exact up to degree 2·count − 1. Do not write to it. */
export function gaussLegendre(count: number): QuadratureRule {
  rules[count] ??= findRule(count);
  return rules[count];
}

function findRule(count: number): QuadratureRule {
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let k = 0; 2 * k < count; k++) {
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    // The guess has two digits, and each Newton step doubles them.
    for (let step = 0; step < 6; step++) {
      const [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    points[k] = (1 - x) / 2;
    points[count - 1 - k] = (1 + x) / 2;
    weights[k] = 1 / ((1 - x * x) * legendre(count, x)[1] ** 2);
    weights[count - 1 - k] = weights[k];
  }
  return { points, weights };
}
