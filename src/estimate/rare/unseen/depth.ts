// How closely a probe looks.

export interface Depth {
  /** About the samples that a survey may take. */
  readonly samples: number;
  /** The share of those that it takes again in cells which it knows. The whole number decides how far it reaches. */
  readonly repeats: number;
  /** About the clocks that those samples may read in all, so that large states get fewer of them. */
  readonly readings: number;
  /** The most paths that are followed from a cell at its edge, and the most events, or effort, of one. */
  readonly paths: number;
  readonly patience: number;
  /** Whether regions that take nearly all the time are simulated. */
  readonly settles: boolean;
}

/** A first look takes one sample for so many events of the run. */
const EVENTS_PER_SAMPLE = 4000;
/** And it reads one clock for so many, as each sample reads them all. */
const EVENTS_PER_READING = 256;
const LEAST_READINGS = 50_000;
const SECOND_LOOK: Depth = { samples: 1500, readings: 2e5, repeats: 1, paths: 2, patience: 2 ** 16, settles: false };
const CLOSE_LOOK: Depth = { samples: 16_000, readings: 1e6, repeats: 1, paths: 8, patience: 2 ** 21, settles: true };

/** For a run of so many events. Each look is taken only if the one before it found something dear. */
export function looksFor(eventsOfRun: number): Depth[] {
  const events = Math.min(2 ** 26, eventsOfRun);
  const glance = {
    samples: events / EVENTS_PER_SAMPLE,
    repeats: 1 / 4,
    readings: Math.max(LEAST_READINGS, events / EVENTS_PER_READING),
    paths: 1,
    patience: Math.max(2 ** 12, events / 256),
    settles: false,
  };
  const second = glance.samples > SECOND_LOOK.samples ? { ...glance, paths: SECOND_LOOK.paths } : SECOND_LOOK;
  return [glance, second, CLOSE_LOOK];
}
