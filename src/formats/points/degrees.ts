/**
 * Whether x and y look like longitude and latitude. They must lie in that range and away from the origin,
 * where models and local surveys are; and either the heights dwarf the extent, as metres do degrees, or the
 * extent is a tiny part of its distance from the origin.
 */
export function looksLikeDegrees(points: Float64Array): boolean {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let k = axis; k < points.length; k += 3) {
      if (points[k] < low) low = points[k];
      if (points[k] > high) high = points[k];
    }
    return { low, high, span: high - low, gap: Math.max(low, -high, 0) };
  });
  if (x.low < -180 || x.high > 360 || y.low < -90 || y.high > 90) return false;
  const extent = Math.max(x.span, y.span);
  const distance = Math.max(x.gap, y.gap);
  if (extent === 0 || distance < 5 || distance < extent) return false;
  return z.span > 5 * extent || (extent < 1 && distance > 100 * extent);
}
