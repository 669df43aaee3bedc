import type { Form } from '../../assembly/form.ts';
import type { Text } from '../../base/message.ts';
import type { AnyDomain } from '../../domain/domain.ts';
import { EQUATIONS } from '../../equations/table.ts';
import { problemError } from '../../formula/quantities.ts';
import type { Quantity } from '../../formula/sampler.ts';
import { dimensionOf, domainOf, isGeometry, sizeOf } from './geometry.ts';
import { notesOnIdle, type Placement, place } from './placement.ts';
import type { AnyProblem, GeneralProblem, StopCriteria, VolumeProblem } from './problem.ts';
import { checkKeys, problemSchemas } from './schema.ts';
import { noteOnWeight, singularPlaces, weightAround } from './singular-points.ts';
import { type ProblemData, resolveEquation } from './statement.ts';
import { type ProblemWatches, watchesOf } from './watches.ts';

/** A problem that has been checked, with all its data derived and placed on its domain. */
export interface ResolvedProblem
  extends Placement,
    Pick<GeneralProblem, 'grid' | 'degree' | 'breaks' | 'theta' | 'floating'>,
    Pick<VolumeProblem, 'closure'> {
  readonly domain: AnyDomain;
  readonly form: Form;
  readonly data: ProblemData;
  /** The weight of the norm, if the energy is infinite at some points. */
  readonly weight: Quantity | undefined;
  readonly watches: ProblemWatches;
  /** What a user should know about how the problem is understood. */
  readonly notices: readonly Text[];
  readonly solver: 'auto' | 'direct' | 'multilevel';
  /** It holds at least one criterion. */
  readonly stop: StopCriteria;
}

const DEFAULT_STOP = { functions: 10_000 };

function isFormula(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null)
    return ['number', 'string', 'function'].includes(typeof value);
  const parts = value as Record<string, unknown>;
  return depth < 3 && ['value', 'dx', 'dy'].every((part) => isFormula(parts[part], depth + 1));
}

const schemas = problemSchemas(
  EQUATIONS,
  { accepts: isFormula, expected: 'a number, a formula, a function or { value, dx, dy }' },
  {
    accepts: isGeometry,
    expected:
      'a Patch, the name of a built-in one, a VolumePatch, { rectangle }, { box }, the options of a patch, or a list of such',
  },
);

export function resolveProblem(given: AnyProblem): ResolvedProblem {
  const dimension = dimensionOf(given?.geometry) ?? 2;
  checkKeys(schemas, given, dimension);
  // From here on, lists are as long as the dimension says.
  const problem = given as GeneralProblem & Pick<VolumeProblem, 'closure'>;
  const { grid, degree, breaks, closure, theta, floating, solver = 'auto', stop = {} } = problem;
  const domain = domainOf(problem);
  if (Reflect.get(given, 'patch') !== undefined && domain.patches.length > 1)
    throw problemError(
      'patch',
      'it picks a patch only in a problem file.',
      'Give that patch alone as the geometry.',
    );
  if (breaks && domain.patches.length > 1)
    throw problemError(
      'breaks',
      'they are for one patch, and this geometry has several.',
      'Give each material a patch, and use the name patch in formulas.',
    );
  const size = sizeOf(domain);
  const data = resolveEquation(problem, size, dimension);
  const placement = place(domain, data, size);
  const singular = data.order === 1 ? singularPlaces(domain, data.form.graph, placement) : undefined;
  const notices: Text[] = [...domain.warnings, ...domain.notes].map(({ message }) => message);
  notices.push(...notesOnIdle(domain, placement));
  if (singular) notices.push(noteOnWeight(singular, size));
  return {
    ...{
      domain,
      data,
      form: data.form,
      ...placement,
      notices,
      grid,
      degree,
      breaks,
      closure,
      theta,
      floating,
      solver,
    },
    watches: watchesOf(data, placement.boundary),
    weight: singular && weightAround(data.quantities, singular, size),
    stop: Object.values(stop).some((value) => value !== undefined) ? stop : DEFAULT_STOP,
  };
}
