// Runs two engines on one script of delays and branches, and compares all that they show.
import { leavesOf } from '../../lang/evaluate.js';
import { labelText } from '../../lang/labels.js';
import { isExponential } from '../../semantics/distributions/index.js';
import { NoFolding } from '../../semantics/folded/folded.js';
import { gsmpToSimulate } from '../../src/engines/compiled/engine.js';
import { RandomStream } from '../../src/engines/random/stream.js';
import { ScriptedChance } from '../../src/engines/reference/chance.js';
import { readyMoves } from '../../src/engines/reference/contest.js';
import { ReferenceSimulator } from '../../src/engines/reference/simulator.js';
import { isOld } from '../../src/engines/reference/snapshot.js';
import { columnsOf } from '../../src/engines/simulator.js';
import { ACTION_NAMES } from './random-specs.js';

const MOST_MOVES = 80;
/** A replay ends where it would have more ways than this to tell alike copies apart, so that all can be tried. */
const MOST_WAYS = 24;
const MOST_OFFERS = 60;

class Disagreement extends Error {}
/** The comparison goes no further, through no fault of an engine. */
class Enough extends Error {}

/** Delays are multiples of 1 / grain: exact if that is a power of 2. A coarse grain makes many ties. */
export function scriptOf(seed, grain) {
  const point = (id, step) => {
    let hash = seed;
    for (const value of [id, step, 0]) {
      hash = Math.imul(hash ^ value, 0x85ebca6b) + 0x9e3779b9;
      hash ^= hash >>> 15;
    }
    return (hash >>> 0) / 2 ** 32;
  };
  return {
    delay: (prefix, step) => Math.floor(0.75 + 3 * grain * point(prefix, step)) / grain,
    branch: point,
    draw: (id, step) => Math.floor(3 * point(id, step)),
  };
}

/** Every kind of probe, on the model's own state expressions. */
export function probesOf(model) {
  const label = (name, ...indices) => ({ name, indices });
  const states = model.measures.flatMap(({ formula }) => leavesOf(formula).flatMap(({ of }) => of ?? []));
  const above = (left, value) => ({ kind: 'binary', operator: '>', left, right: { kind: 'number', value } });
  return {
    integrals: [...states.map((of) => ({ of })), ...states.slice(0, 1).map((of) => ({ of, discount: 0.25 }))],
    counts: [...ACTION_NAMES.map((name) => label(name)), label('i', 1)],
    passages: [
      { passage: { from: label('a'), to: label('b') }, tagged: true },
      { passage: { from: label('b'), to: label('b') }, tagged: false },
      { passage: { from: label('i', 0), to: label('j') }, tagged: true },
      { passage: { from: label('j'), to: label('i') }, tagged: true },
    ],
    goals: [
      { kind: 'action', action: label('c') },
      ...states.slice(-2).map((state) => ({ kind: 'when', condition: above(state, 1) })),
    ],
  };
}

const moveText = (action, prefixes) => `${labelText(action)} by ${prefixes.toSorted((a, b) => a - b)}`;
const textOf = ({ action, bundles }) =>
  moveText(
    action,
    bundles.map(({ origin }) => origin).filter((id) => id >= 0),
  );

/** Copies of a component share their prefixes' ids, so several moves may fit; `picks` says which to try. */
class Replay extends ScriptedChance {
  step = 0;
  forks = [];
  numbers = new Map();

  constructor(script, moves, picks) {
    super(script);
    Object.assign(this, { moves, picks });
  }

  /** The same for two moves of interchangeable copies. */
  signature({ bundles }) {
    const { terms, bundles: all, hasQueues } = this.simulator.path.structure;
    const around = (term) => terms.find(({ parts }) => parts?.includes(term));
    const offerText = (offer) =>
      `${offer.prefix?.id ?? this.number(offer)}(${offer.scope?.values})${offer.clock?.remaining} ${offer.clock?.age}`;
    return bundles
      .map((offer) => {
        const whole = around(offer)?.kind === 'choice' ? around(offer) : offer;
        const place = around(whole)?.kind === 'disrupt' ? around(whole).parts.indexOf(whole) : '';
        const parts = whole.parts ?? [offer];
        const alone = !hasQueues && all.every((other) => other.call !== offer.call || parts.includes(other));
        return `${offerText(offer)} of ${parts.map(offerText)} in ${this.number(around(whole))}${place} ${alone || this.number(offer.call)}`;
      })
      .sort()
      .join();
  }

  number(thing) {
    if (!this.numbers.has(thing)) this.numbers.set(thing, this.numbers.size);
    return `#${this.numbers.get(thing)}`;
  }

  move(enabled) {
    const wanted = this.moves[this.step++];
    const ready = readyMoves(enabled, 5000);
    if (ready === undefined) throw new Enough();
    const fitting = ready.filter((move) => textOf(move) === wanted);
    if (fitting.length === 0) {
      throw new Disagreement(
        `move ${this.step} was ${wanted}, but the reference engine has ready: ${ready.map(textOf).join('; ')}`,
      );
    }
    const distinct = [...new Map(fitting.map((move) => [this.signature(move), move])).values()];
    if (this.forks.reduce((ways, fork) => ways * fork, distinct.length) > MOST_WAYS) throw new Enough();
    return distinct[distinct.length > 1 ? (this.picks[this.forks.push(distinct.length) - 1] ?? 0) : 0];
  }
}

const EITHER = 'either';

/**
 * The engines may differ here, both soundly. The compiled one keeps no clock for an offer that can never find a
 * partner. It may take a clock that has paused for old, and a time limit may age its clocks by a rounding error.
 */
function freshness(simulator, timed) {
  const offers = simulator.path?.structure.bundles ?? [];
  if (offers.some((offer) => isOld(offer) && offer.pace >= 0)) return false;
  const mayPause = ({ clock, prefix }) => clock && prefix.delay.policy !== 'reached' && !isExponential(clock.law);
  // Either may have let go of a value that nothing will read, or hold one that it cannot tell from a time.
  if (/\blet\b|\bnow\b|\bunique\b/.test(simulator.model?.source.text ?? '')) return EITHER;
  return offers.some((offer) => timed || isOld(offer) || mayPause(offer)) ? EITHER : simulator.isFresh();
}

/** Drives a simulator through limits of every kind, and reports what it shows. */
function drive(makeSimulator, probes, script, report) {
  let moves = 0;
  const simulator = makeSimulator({
    script,
    onMove(action, now, prefixes) {
      report({ move: moveText(action, prefixes), now });
      if (++moves >= MOST_MOVES || simulator.path?.structure.size > MOST_OFFERS) throw new Enough();
    },
    onDelays: (passage, { values }, length, row) => {
      for (const duration of values.subarray(0, length)) delays.push([passage, duration, row]);
    },
  });
  const delays = [];
  const { width } = columnsOf(probes);
  const cuts = { minEvents: 2, rows: new Float64Array(2 * width), maxRows: 2, enoughEvents: Infinity };
  const limits = [
    { events: 0, time: Infinity },
    { events: 1, time: Infinity },
    { events: Infinity, time: 0.5 },
    { events: 3, time: 2 },
    { events: 1, time: Infinity },
    { events: 9, time: 8, cuts },
  ];
  try {
    simulator.restart(new RandomStream('ties', 0));
    for (let call = 0; call < 60; call++) {
      const limit = limits[call % limits.length];
      // With events in hand, an engine may cut at an instant at which only a clock runs out.
      if (limit.cuts) simulator.totals.fill(0);
      const reason = simulator.advance(limit);
      // A deadlock may be noticed before or after the last useless clock has run out.
      if (reason === 'deadlock') return report({ reason, events: simulator.totals[1] });
      report({
        // Both may hold at once.
        reason: reason === 'time' ? 'events' : reason,
        now: simulator.now,
        totals: [...simulator.totals],
        reached: [...simulator.reached],
        rows: [...cuts.rows.subarray(0, simulator.rowsWritten * width)],
        values: probes.integrals.map((_, i) => simulator.valueOf(i)),
        fresh: reason === 'goal' ? EITHER : freshness(simulator, limit.time < Infinity),
        open: [...simulator.snapshot().openDelays],
        delays: delays.splice(0).sort((a, b) => a[0] - b[0]),
      });
      if (call % 4 === 0) simulator.reached[0] = Infinity;
    }
  } catch (error) {
    if (error.name === 'SpecError') report({ fault: error.diagnostics[0].code });
    else if (!(error instanceof Enough)) throw error;
  }
}

function alike(a, b) {
  if (typeof a === 'number' && typeof b === 'number') return a === b || Math.abs(a - b) <= 1e-9;
  if (typeof a !== 'object' || typeof b !== 'object') return a === b || a === EITHER;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => alike(a[key], b[key]));
}

/**
 * The reference engine replays the engine's tie-breaks, each of which must be a ready move of the top priority.
 * Throws on a disagreement. Returns the number of moves compared.
 */
export function compareWithReference(model, engine, script) {
  const probes = probesOf(model);
  const seen = [];
  drive(
    (hooks) => engine.simulator(probes, hooks),
    probes,
    script,
    (entry) => seen.push(entry),
  );
  const moves = seen.flatMap(({ move }) => move ?? []);
  let furthest = { at: -1 };
  for (let picks = []; ; ) {
    const replay = new Replay(script, moves, picks);
    let at = 0;
    try {
      drive(
        (hooks) => {
          replay.simulator = new ReferenceSimulator(model, probes, hooks, replay);
          return replay.simulator;
        },
        probes,
        script,
        (entry) => {
          const other = seen[at];
          if (!alike(entry, other)) {
            const keys = Object.keys({ ...entry, ...other }).filter((key) => !alike(entry[key], other?.[key]));
            const differences = keys.map((key) => `${key}: ${other?.[key]}, but on the reference engine ${entry[key]}`);
            throw new Disagreement(differences.join('\n'));
          }
          at++;
        },
      );
      return replay.step;
    } catch (error) {
      if (!(error instanceof Disagreement)) throw error;
      if (at > furthest.at) furthest = { at, message: error.message };
    }
    const taken = replay.forks.map((_, i) => picks[i] ?? 0);
    const last = taken.findLastIndex((pick, i) => pick + 1 < replay.forks[i]);
    if (last < 0) {
      const before = seen.slice(0, furthest.at).map(({ move, reason, now }) => `${move ?? `(${reason})`} at ${now}`);
      throw new Error(`${furthest.message}\nafter ${before.slice(-12).join('; ')}`);
    }
    picks = [...taken.slice(0, last), taken[last] + 1];
  }
}

/** Whether the model has a folded form. */
export function folds(model, listing) {
  try {
    return gsmpToSimulate(model, listing) !== undefined;
  } catch (error) {
    if (error instanceof NoFolding) return false;
    throw error;
  }
}
