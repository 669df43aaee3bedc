import type { PointCloud } from 'tspline/fit';

/** The Peaks workload: three cusps, on a uniform grid over [−1, 1]² with this many points a side. */
export function peaks(side: number): PointCloud {
  const points = new Float64Array(3 * side * side);
  for (let k = 0; k < side * side; k++) {
    const x = (2 * (k % side)) / (side - 1) - 1;
    const y = (2 * Math.floor(k / side)) / (side - 1) - 1;
    points[3 * k] = x;
    points[3 * k + 1] = y;
    for (let a = -3; a <= 3; a += 3)
      points[3 * k + 2] += (2 / 3) * Math.exp(-Math.sqrt((10 * x - a) ** 2 + (10 * y - a) ** 2));
  }
  return { points };
}
