// Why a run ended, in words. The types make a new reason in the library an error here.
import type { FitModel, SolutionModel } from 'tspline/formats';

const STOPS = {
  functions: 'Stopped at the limit on functions.',
  level: 'Stopped at the deepest level allowed.',
  memory: 'Stopped: the next step would not fit in memory.',
  rounding: 'Stopped: the error is as small as rounding allows.',
  interrupted: 'Saved before its run ended.',
};

export const SOLVE_STOPS: Readonly<Record<SolutionModel['stop'], string>> = {
  ...STOPS,
  tolerance: 'The estimate has met its goal.',
  steps: 'Stopped at the limit on steps.',
  unmarked: 'Stopped: no element was marked.',
};

export const FIT_STOPS: Readonly<Record<FitModel['stop'], string>> = {
  ...STOPS,
  tolerance: 'The goal is met.',
  data: 'Stopped: the points that still miss are too sparse, or contradict each other.',
  smoothing: 'Stopped: the smoothing keeps the surface from the points. Lower it, or leave it blank.',
};
