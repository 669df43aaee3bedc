import { elasticity } from './elasticity.ts';
import type { Equation } from './equation.ts';
import { poisson } from './poisson.ts';
import type { ProblemData } from './problem/data.ts';

export function equationOf(data: ProblemData): Equation {
  return data.type === 'poisson' ? poisson(data) : elasticity(data);
}
