import { gaussLegendre } from '../spline/univariate/quadrature.ts';
import type { ElementKernel } from './kernel.ts';
import { ROW, RULE_S } from './kernel-layout.ts';

/** Gives the kernels the product of Gauss rules with these numbers of points, and the highest order of derivatives. */
export function setRule(kernel: ElementKernel, sizes: readonly number[], derivatives: number): void {
  sizes.forEach((size, direction) => {
    const { points, weights } = gaussLegendre(size);
    const rows = kernel.view(RULE_S + 2 * ROW * direction, ROW / 4).fill(0);
    rows.set(points);
    rows.set(weights, ROW / 8);
  });
  kernel.exports.setRule(sizes[0], sizes[1], sizes[2] ?? 0, derivatives);
}
