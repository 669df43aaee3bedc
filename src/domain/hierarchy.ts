import type { BaseSpace } from '../spline/space/base-space.ts';
import { gridSteps } from '../spline/space/grid-steps.ts';
import { type LevelStep, Levels, type Room } from '../spline/space/levels.ts';
import { gluedCoordinates, gluedStarts, type Starts, startsOf } from './multilevel/positions.ts';
import { gluedSteps } from './multilevel/steps.ts';
import type { AnyDomainSpace, Gluing } from './space.ts';

export type { Starts };

/** What the linear solvers know of a space: where its functions lie, and how coarser spaces are nested in it. */
export interface Hierarchy {
  /** The number of functions. */
  readonly size: number;
  /** 2 on surfaces and 3 in volumes. */
  readonly directions: number;
  /** The middle of each function, with a number for each direction. It steers nested dissection. */
  coordinates(): Float64Array;
  /** For each direction. A coarse function has the number of the fine one that starts where it does. */
  starts(room?: Room): Starts[];
  /** The steps to ever coarser spaces. A level has one for each direction. */
  steps(room?: Room): Iterable<LevelStep>;
}

export function hierarchyOf(space: AnyDomainSpace | Pick<AnyDomainSpace, 'spaces'>): Hierarchy {
  return 'gluing' in space && space.gluing ? ofGlued(space, space.gluing) : ofOnePatch(space.spaces[0]);
}

function ofOnePatch(space: BaseSpace): Hierarchy {
  return {
    size: space.size,
    directions: space.degree.length,
    coordinates: () => space.centres(),
    starts: (room) => space.basis.knots.map((knots) => startsOf(knots, space.size, room)),
    *steps(room) {
      const levels = new Levels(space, room);
      for (let level = levels.steps - 1; level >= 0; level--) yield levels.step(level, room);
      yield* gridSteps(space.mesh.axes, space.degree, levels.coarsest);
    },
  };
}

function ofGlued(space: AnyDomainSpace, gluing: readonly Gluing[]): Hierarchy {
  const { order } = space.domain.locator.tree;
  return {
    size: space.size,
    directions: space.domain.directions,
    coordinates: () => gluedCoordinates(space, gluing, order),
    starts: () => gluedStarts(space, gluing, order),
    *steps() {
      for (const step of gluedSteps(space, gluing, order)) {
        // It spans a whole level, so the level's other steps change nothing.
        yield step;
        for (let d = 1; d < space.spaces[0].degree.length; d++) yield emptyStep();
      }
    },
  };
}

function emptyStep(): LevelStep {
  const none = new Int32Array(0);
  return { changed: none, added: none, start: new Int32Array(1), fine: none, weight: new Float64Array(0) };
}
