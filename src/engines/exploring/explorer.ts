// The state explorer: it lists every outcome of the step that a simulator draws one outcome of.
import { evaluate, evaluateAction, evaluatePattern, givenIndices } from '../../../lang/evaluate.js';
import { evaluateLaw, parametersOf } from '../../../lang/laws.js';
import type { Delay, Label, Law, Model, Prefix, StateExpression } from '../../../lang/model.js';
import { countedTogether } from '../../../lang/wording.js';
import { fold, type Listing } from '../../../semantics/fold/fold.js';
import { describeLocation } from '../../../semantics/folded/describe.js';
import { NoFolding } from '../../../semantics/folded/folded.js';
import { both, variablesOf } from '../../../semantics/folded/symbolic.js';
import type { Gsmp } from '../../../semantics/gsmp/gsmp.js';
import { translate } from '../../../semantics/gsmp/translate.js';
import { memo } from '../codegen/build.js';
import type { Field } from '../codegen/memory.js';
import type { Offer } from '../compiled/clocks/offer.js';
import { Status } from '../compiled/clocks/timekeeping.js';
import {
  type Clock,
  type Component,
  type Explorer,
  FRESH,
  NotFinite,
  type Outcomes,
  RUN_OUT,
  type ShownAction,
  SILENT,
} from '../explorer.js';
import type { StateStore } from '../state-store.js';
import { Actions } from './actions.js';
import { FIRST_NEW } from './groups.js';
import { type Holding, isIdentity } from './holdings.js';
import { observerOf } from './observer.js';
import { MOVE } from './program.js';
import { growthAlong } from './pumping.js';
import { STAGE_SLOT, StateSpace } from './space.js';
import type { StagedClock } from './stages.js';
import { Flow, requireTimesPassedOn } from './times.js';

/** A listed instance has slots of its own, which is faster than to be counted. */
const LISTING: Listing = { alternatives: 2000, members: 64, values: 1 };

/** A clock of a loaded instance: the instance's place, and the offer's among those of the instance that have a clock. */
interface Placed {
  instance: number;
  place: number;
}

class StateExplorer implements Explorer {
  mark: number = 0;
  readonly store: StateStore;
  readonly actions: readonly ShownAction[];
  readonly clocks: (Clock & Placed)[] = [];
  clockCount: number = 0;
  private readonly space: StateSpace;
  private readonly numbering: Actions;
  private readonly uniques: Flow;
  /** A `joint` clock whose partners have withdrawn. It is dropped before anything else happens. */
  private dropped: Placed | undefined;
  /** The unique numbers that the present step may not give. */
  private taken: Set<number> = new Set();
  /** The place of `moves` among the memory's ints. */
  private readonly moves: number;

  constructor(
    private readonly gsmp: Gsmp,
    private readonly outcomes: Outcomes,
  ) {
    const times = new Flow(gsmp, 'now');
    requireTimesPassedOn(gsmp, times);
    this.uniques = new Flow(gsmp, 'unique');
    this.space = new StateSpace(gsmp, this);
    this.numbering = new Actions(this.space, times);
    [this.store, this.actions] = [this.space.store, this.numbering.list];
    this.moves = (this.space.program.holder + this.space.program.moves.data.offset) >> 2;
  }

  get bytes(): number {
    return this.space.bytes;
  }

  start(): void {
    const { space } = this;
    const stage = space.values[STAGE_SLOT] | 0;
    const { piece, value } = space.stages[stage];
    do {
      this.rewind();
      space.code.start(piece, value);
      space.draftStep(stage + 1 < space.stages.length ? stage + 1 : 0);
      space.takeStepBack();
      this.outcomes.add(space.program.choices.chance, SILENT);
    } while (space.program.choices.advance());
  }

  load(state: number): boolean {
    this.space.load(state);
    return this.space.values[STAGE_SLOT] === 0;
  }

  examine(): boolean {
    const { space } = this;
    this.clockCount = 0;
    this.dropped = undefined;
    if (space.values[STAGE_SLOT] !== 0) return true;
    space.offer();
    for (let instance = 0; instance < space.loaded.count && !this.dropped; instance++) {
      const { staged } = space.loaded.holdings[instance];
      for (let k = 0; k < staged.length; k++) this.dropped ??= this.listClock(instance, staged[k]);
    }
    if (this.dropped) this.clockCount = 0;
    return this.dropped !== undefined || space.memory.read(space.program.meetings.ready.length) > 0;
  }

  setStage(clock: number, stage: number, weight: number): void {
    this.change(this.clocks[clock].instance, this.clocks[clock].place, stage, 1, weight);
  }

  takeReadyMoves(): void {
    const { space, dropped } = this;
    if (space.values[STAGE_SLOT] !== 0) this.start();
    else if (dropped) this.change(dropped.instance, dropped.place, FRESH, space.loaded.copies[dropped.instance], 1);
    else {
      space.code.listReady();
      this.compete(1);
    }
  }

  runOutExponentials(): void {
    const { loaded, memory } = this.space;
    for (let instance = 0; instance < loaded.count; instance++) {
      const { exponential, statuses } = loaded.holdings[instance];
      const record = loaded.records[instance];
      for (let k = 0; k < exponential.length; k++) {
        if (memory.ints[(record + statuses[exponential[k]]) >> 2] === Status.running)
          this.expire(instance, exponential[k], undefined);
      }
    }
  }

  runOut(clock: number, weight: number): void {
    this.expire(this.clocks[clock].instance, this.clocks[clock].place, weight);
  }

  readyPrefix(): Prefix {
    const { code, memory, loaded } = this.space;
    code.listReady();
    const [{ candidates }] =
      this.gsmp.transitions[memory.reals[(memory.ints[this.moves] >> 3) + MOVE.transition]].parties;
    const here = new Set(loaded.holdings.slice(0, loaded.count).map(({ location }) => location));
    return (candidates.find(({ event }) => here.has(event.location)) ?? candidates[0]).event.origin;
  }

  observer(expressions: readonly StateExpression[]): () => Float64Array {
    return observerOf(this.space, expressions);
  }

  describe(): string {
    const active = this.instances().filter(({ holding }) => holding.location.events.length > 0);
    const isChanging = ({ holding }: (typeof active)[number]): boolean => !this.space.isConstant(holding);
    const changing = active.some(isChanging) ? active.filter(isChanging) : active;
    return countedTogether(
      changing.map(({ holding, values, copies }) => [describeLocation(holding.location, values), copies]),
    ).join(', ');
  }

  components(): Component[] {
    const { memory, program } = this.space;
    const instances = this.instances().sort((a, b) => a.holding.location.id - b.holding.location.id);
    return instances.flatMap(({ holding: { location }, record, values, copies }) => {
      const offers = location.events.flatMap(({ origin, action, guard, weight }, i) => {
        const offer = program.meetings.offers.all.get(location.events[i]);
        const isThere = offer?.statusField
          ? memory.ints[(record + offer.statusField.offset) >> 2] !== Status.absent
          : evaluate(both(guard, weight), values) !== 0;
        const runOut =
          offer?.clock !== undefined &&
          memory.reals[(record + (offer.clock as StagedClock).stage.offset) >> 3] === RUN_OUT;
        return isThere ? [{ prefix: origin, action: evaluatePattern(action, values), runOut }] : [];
      });
      return location.events.length + location.calls.length > 0
        ? [{ name: describeLocation(location, values), copies, offers }]
        : [];
    });
  }

  counters(): [name: string, value: number][] {
    const counts = new Map<string, number>();
    const variables = this.instances().flatMap(({ holding: { location }, values, copies }) => {
      const name = `count(${location.title.process})`;
      if (this.gsmp.many.has(location)) counts.set(name, (counts.get(name) ?? 0) + copies);
      return [...values]
        .filter(([variable]) => !isIdentity(variable))
        .map(([variable, value]): [string, number] => [`${location.title.process}.${variable}`, value]);
    });
    return [...variables, ...counts];
  }

  growthAlong(path: readonly number[]): string[] | undefined {
    return growthAlong(this.space, path);
  }

  /** The least whole number above 0 that the state before the step does not hold, and that the step has not given. */
  unique(): number {
    let next = 1;
    while (this.taken.has(next)) next++;
    this.taken.add(next);
    return next;
  }

  private instances(): { holding: Holding; record: number; values: Map<string, number>; copies: number }[] {
    const { loaded, memory } = this.space;
    return loaded.holdings.slice(0, loaded.count).map((holding, i) => ({
      holding,
      record: loaded.records[i],
      values: holding.values(loaded.records[i], memory),
      copies: loaded.copies[i],
    }));
  }

  private rewind(): void {
    this.space.program.choices.rewind();
    // The step will overwrite the records that hold them.
    if (!this.uniques.isEmpty) this.taken = this.heldUniques();
  }

  private heldUniques(): Set<number> {
    const held = this.instances().flatMap(({ holding, values }) =>
      [...values].filter(([name]) => this.uniques.holds(holding.location, name)),
    );
    return new Set(held.map(([, value]) => value));
  }

  /** Returns the clock if it is to be dropped. */
  private listClock(instance: number, place: number): Placed | undefined {
    const { loaded, memory } = this.space;
    const holding = loaded.holdings[instance];
    const record = loaded.records[instance];
    const offer = holding.timed[place];
    const clock = offer.clock as StagedClock;
    const status = memory.ints[(record + holding.statuses[place]) >> 2];
    const stage = memory.reals[(record + clock.stage.offset) >> 3];
    if (status === Status.idle && stage !== FRESH && clock.policy === 'joint') return { instance, place };
    const isSet = status === Status.running || (status === Status.idle && stage > RUN_OUT);
    if (!isSet || holding.exponential.includes(place)) return undefined;
    const speed = status === Status.idle ? 0 : clock.pace ? memory.reals[(record + clock.pace.offset) >> 3] : 1;
    const { law, action } = this.settingOf(offer)(holding, record);
    this.clocks[this.clockCount++] = {
      instance,
      place,
      prefix: offer.event.origin,
      action,
      law,
      speed,
      copies: loaded.copies[instance],
      stage,
    };
    return undefined;
  }

  /** The same objects for the same values, since the solver takes a law for a key. */
  private readonly settingOf: (offer: Offer) => (holding: Holding, record: number) => { law: Law; action: Label } =
    memo(({ event, records }) => {
      const [{ distribution }, { action }] = [event.delay as Delay, event];
      const offsetsOf = (names: readonly string[]): number[] =>
        names.map((name) => (records.variables.get(name) as Field).offset);
      const [ofLaw, ofAction] = [parametersOf(distribution), givenIndices(action)].map((read) =>
        offsetsOf(read.flatMap(variablesOf)),
      );
      const [laws, labels] = [new Map<string, Law>(), new Map<string, Label>()];
      const { memory } = this.space;
      return (holding, record) => {
        const [lawKey, labelKey] = [ofLaw, ofAction].map((offsets) =>
          offsets.map((offset) => memory.reals[(record + offset) >> 3]).join(),
        );
        if (!laws.has(lawKey)) laws.set(lawKey, evaluateLaw(distribution, holding.values(record, memory)));
        if (!labels.has(labelKey)) labels.set(labelKey, evaluateAction(action, holding.values(record, memory)));
        return { law: laws.get(lawKey) as Law, action: labels.get(labelKey) as Label };
      };
    });

  /** One copy's clock runs out. Without a weight, the outcomes have its rate. */
  private expire(instance: number, place: number, weight: number | undefined): void {
    const { loaded, code, memory, census } = this.space;
    const holding = loaded.holdings[instance];
    const record = loaded.records[instance];
    const copies = loaded.copies[instance];
    if (copies > 1) census.setCopies(holding, record, 1);
    const rate = code.runOut(holding.tags[place], record);
    const share = weight ?? rate * copies;
    if (share > 0 && memory.ints[this.moves + 1] > 0) this.compete(share);
    else if (share > 0) this.change(instance, place, RUN_OUT, 1, share);
    code.takeBack(holding.tags[place], record);
    if (copies > 1) census.setCopies(holding, record, copies);
  }

  private change(instance: number, place: number, stage: number, copies: number, weight: number): void {
    const { clock, turn, isPaced } = this.space.loaded.holdings[instance].timed[place];
    const turns: [Field, number][] = turn && !isPaced && stage === RUN_OUT ? [[turn, FIRST_NEW]] : [];
    this.space.draftChange(instance, [[(clock as StagedClock).stage, stage], ...turns], copies);
    this.outcomes.add(weight, SILENT);
  }

  /** Shares the weight among the listed moves of the highest priority. */
  private compete(weight: number): void {
    const { memory } = this.space;
    const first = memory.ints[this.moves] >> 3;
    const end = first + memory.ints[this.moves + 1];
    if (first < end && this.after(first) === end) {
      this.make(first, weight);
      return;
    }
    let [highest, total] = [-Infinity, 0];
    for (let move = first; move < end; move = this.after(move)) {
      const priority = memory.reals[move + MOVE.priority];
      if (priority > highest) [highest, total] = [priority, 0];
      if (priority === highest) total += memory.reals[move + MOVE.weight];
    }
    for (let move = first; move < end; move = this.after(move)) {
      const own = memory.reals[move + MOVE.weight];
      if (memory.reals[move + MOVE.priority] === highest)
        this.make(move, own === total ? weight : weight * (own / total));
    }
  }

  private after(move: number): number {
    return (
      move + MOVE.members + this.gsmp.transitions[this.space.memory.reals[move + MOVE.transition] | 0].parties.length
    );
  }

  /** Gives an outcome for each way in which the move's draws can fall. */
  private make(move: number, weight: number): void {
    const { space } = this;
    const { choices } = space.program;
    const transition = space.memory.reals[move + MOVE.transition] | 0;
    do {
      this.rewind();
      space.code.move(transition, move << 3);
      const action = this.numbering.of(transition);
      space.draftStep();
      space.takeStepBack();
      this.outcomes.add(weight * choices.chance, action);
    } while (choices.advance());
  }
}

export function explorerOf(model: Model, outcomes: Outcomes): Explorer {
  try {
    return new StateExplorer(translate(fold(model, LISTING)), outcomes);
  } catch (error) {
    throw error instanceof NoFolding ? new NotFinite(error.message, error.span) : error;
  }
}
