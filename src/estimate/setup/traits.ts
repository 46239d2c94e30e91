// What the text of a model tells the estimators before anything runs.
import { gathered, sumOf } from '../../../lang/collections.js';
import { CHANCE_TOLERANCE, parametersOf } from '../../../lang/laws.js';
import type { Distribution, Law, Model } from '../../../lang/model.js';
import { isExponential, support, tailIndex } from '../../../semantics/distributions/index.js';
import { countersOf } from '../../analysis/counters.js';
import { synchronisedNames } from '../../analysis/lost-starts.js';
import { openingChoice, rivalsOf } from '../../analysis/rivals.js';
import { isPrefix, type Site, type Sites, sitesOf } from '../../analysis/sites.js';
import { isShortTailed, roughMean, Tail } from '../../analysis/tails.js';
import { keyOf, namesIn, variablesOf } from '../../analysis/variables.js';

/** A law whose rare large values carry much of its mean or mean square. */
export interface LongTail {
  readonly tail: Tail;
  /** The action whose delay it is, or the name that is drawn. */
  readonly name: string;
  /** Whether a `let` draws it. No horizon cuts off such a value, as it does a delay. */
  readonly isValue: boolean;
  /** One draw goes with each move of these prefixes. */
  readonly prefixes: readonly number[];
  /** Whether a queue can build up behind one draw, so that waits grow as its square. */
  readonly holdsUp: boolean;
  /** Whether another action may cut it short. */
  readonly contested: boolean;
}

export interface Traits {
  /** The greatest mean among the delays. A run should outlast it. */
  readonly slowestDelay: number;
  /** By the id of each prefix, the greatest mean that its delay has. */
  readonly meanDelays: ReadonlyMap<number, number>;
  /** The greatest among those that are not exponential, which are sure to run out if nothing withdraws them. */
  readonly slowestTimer: number;
  /** The longest round of delays that are not exponential and that nothing withdraws. A run must outlast it. */
  readonly slowestRound: { readonly length: number; readonly action: string; readonly repeats: boolean };
  /** The fixed delays, and the lengths of the rounds. The period of a schedule is a multiple of one of them. */
  readonly ticks: readonly number[];
  /** The least constant chance of a `prob` or a `mix`. A run should take that branch too. */
  readonly rarestBranch: number;
  /** The least order from which the moments of a law are infinite; 0 where a Pareto shape is unknown. */
  readonly tailIndex: number;
  /** Whether another action may cut short a law with few moments. */
  readonly tailMayBeCut: boolean;
  readonly longTails: readonly LongTail[];
  /** Whether any delay, draw or `prob` is random. */
  readonly random: boolean;
}

interface Drawing {
  readonly site: Site;
  readonly distribution: Distribution;
  readonly laws: readonly Law[];
}

const LAWS_PER_SITE = 8;
const MOST_TAILS = 32;

function withParts<P>(distribution: Distribution<P>): Distribution<P>[] {
  return 'parts' in distribution ? [distribution, ...distribution.parts.flatMap(withParts)] : [distribution];
}

const isFamily = (part: Distribution<unknown>, family: string): boolean =>
  part.kind === 'basic' && part.family === family;
const greatest = (values: readonly number[]): number => values.reduce((a, b) => (b > a && b < Infinity ? b : a), 0);
const least = (values: readonly number[], from: number): number => values.reduce((a, b) => Math.min(a, b), from);

function drawingsOf(sites: Sites): Drawing[] {
  return sites.all.flatMap((site) => {
    const { behaviour } = site;
    const drawn = behaviour.kind === 'let' && behaviour.value.kind === 'draw' ? behaviour.value : undefined;
    const distribution = (behaviour.kind === 'prefix' ? behaviour.delay : drawn)?.distribution;
    if (distribution === undefined || withParts(distribution).some(({ kind }) => kind === 'free')) return [];
    return [{ site, distribution, laws: variablesOf(sites).lawsAt(site, distribution) }];
  });
}

/** A delay that was drawn by a `let` has the laws of that draw. */
function withDrawnLaws(sites: Sites, delay: Drawing, drawings: readonly Drawing[]): Drawing {
  const [length] = parametersOf(delay.distribution);
  if (delay.laws.length > 0 || !isFamily(delay.distribution, 'det') || length.kind !== 'variable') return delay;
  const sources = variablesOf(sites).sourcesOf(keyOf(delay.site.owner, length.name));
  const drawn = drawings.filter(
    ({ site: { behaviour, owner } }) => behaviour.kind === 'let' && sources.has(keyOf(owner, behaviour.name)),
  );
  return { ...delay, laws: drawn.flatMap(({ laws }) => laws).filter((law) => !isExponential(law)) };
}

/** Guards may keep the alternatives of a choice apart. */
function isUnrivalled(sites: Sites, site: Site): boolean {
  if (!sites.isContested(site)) return true;
  const choice = openingChoice(site);
  const isPlain =
    choice !== undefined && sites.offersOf([choice]).every((offer) => offer.guard && openingChoice(offer) === choice);
  return isPlain && isPrefix(site) && rivalsOf(sites, site).length === 0;
}

/** How often a delay comes before the counters of its process, such as the number of a shift, have gone round. */
function turnsOf(sites: Sites, { site: { owner }, distribution }: Drawing): number {
  const read = namesIn(...parametersOf(distribution));
  const { parameters = [] } = sites.model.processes.get(owner) ?? {};
  return parameters.reduce((turns, name) => {
    const key = keyOf(owner, name);
    const size = read.includes(name) ? 1 : (variablesOf(sites).valuesOf(key)?.length ?? 1);
    return size > 1 && countersOf(sites).directionOf(key) !== 0 ? turns * size : turns;
  }, 1);
}

function roundsOf(sites: Sites, delays: readonly Drawing[]): Traits['slowestRound'][] {
  const forks = [...sites.ofKind('choice'), ...sites.ofKind('choiceOver'), ...sites.ofKind('prob')];
  const forking = new Set(forks.map(({ owner }) => sites.loopOf(owner)));
  // Where a loop can fork, the longest of a varying delay may be one that hardly ever comes, as in a back-off.
  const certain = delays.filter(
    ({ site, distribution, laws }) =>
      !isFamily(distribution, 'exp') &&
      isUnrivalled(sites, site) &&
      (laws.length === 1 || !forking.has(sites.loopOf(site.owner))),
  );
  return [...gathered(certain.map((delay) => [sites.loopOf(delay.site.owner), delay] as const))].map(([loop, own]) => {
    const lengths = own.map(
      (delay) =>
        sumOf(delay.laws, (law) => greatest([roughMean(law)])) * (forking.has(loop) ? 1 : turnsOf(sites, delay)),
    );
    const longest = greatest(lengths);
    const { behaviour, owner } = own[Math.max(0, lengths.indexOf(longest))].site;
    const repeats = sites.recurs(owner);
    return {
      length: forking.has(loop) || !repeats ? longest : sumOf(lengths, (length) => length),
      action: behaviour.kind === 'prefix' ? behaviour.action.name : '',
      repeats,
    };
  });
}

/** Whether some counter or population has no small bound. */
function isOpen(sites: Sites): boolean {
  const variables = variablesOf(sites);
  return sites.all.some(({ behaviour, owner, parent }) => {
    if (behaviour.kind === 'parallelOver') return !variables.valuesOf(keyOf(owner, behaviour.range.variable));
    if (behaviour.kind !== 'call' || sites.loopOf(behaviour.process) !== sites.loopOf(owner)) return false;
    const { parameters = [] } = sites.model.processes.get(behaviour.process) ?? {};
    const isWide = (name: string): boolean => !variables.valuesOf(keyOf(behaviour.process, name));
    return parent?.behaviour.kind === 'parallel' || parameters.some(isWide);
  });
}

/** The prefixes whose moves reach a site. */
function prefixesBefore(sites: Sites, start: Site): number[] {
  const earlier = new Set([start]);
  for (const site of earlier) {
    if (!isPrefix(site))
      for (const before of site.parent ? [site.parent] : sites.callsOf(site.owner)) earlier.add(before);
  }
  return [...earlier].filter(isPrefix).map(({ behaviour }) => behaviour.id);
}

function longTailsOf(sites: Sites, drawings: readonly Drawing[]): LongTail[] {
  const long = drawings.flatMap(({ site, laws }) =>
    laws
      .filter((law) => tailIndex(law) > 2 && !isShortTailed(law))
      .slice(0, LAWS_PER_SITE)
      .map((law) => ({ site, law })),
  );
  if (long.length === 0) return [];
  const [open, shared] = [isOpen(sites), synchronisedNames(sites)];
  const isFelt = (site: Site): boolean =>
    isPrefix(site) ? shared.has(site.behaviour.action.name) || sites.recurs(site.owner) : false;
  return long.slice(0, MOST_TAILS).map(({ site, law }) => ({
    tail: new Tail(law),
    name: isPrefix(site) ? site.behaviour.action.name : site.behaviour.kind === 'let' ? site.behaviour.name : '',
    isValue: !isPrefix(site),
    prefixes: prefixesBefore(sites, site),
    holdsUp: open && [...sites.reachedFrom([site])].some(isFelt),
    contested: sites.isContested(site),
  }));
}

function tailIndexOf({ distribution, laws }: Drawing): number {
  if (!withParts(distribution).some((part) => isFamily(part, 'pareto'))) return Infinity;
  return laws.length === 0 ? 0 : least(laws.map(tailIndex), Infinity);
}

export function traitsOf(model: Model): Traits {
  const sites = sitesOf(model);
  const drawings = drawingsOf(sites);
  const delays = drawings.filter(({ site }) => isPrefix(site)).map((delay) => withDrawnLaws(sites, delay, drawings));
  const laws = delays.flatMap((delay) => delay.laws);
  const parts = drawings.flatMap(({ distribution }) => withParts(distribution));
  const probs = sites.ofKind('prob').map(({ behaviour }) => behaviour);
  const chances = [...probs, ...parts.filter((part) => part.kind === 'mix')]
    .flatMap((choice) => choice.chances)
    .flatMap((chance) => (chance.kind === 'number' && chance.value > CHANCE_TOLERANCE ? chance.value : []));
  const rounds = roundsOf(sites, delays).sort((a, b) => b.length - a.length);
  const fixed = laws.filter((law) => isFamily(law, 'det')).map((law) => support(law).low);
  const meanOf = ({ laws: own }: Drawing): number => greatest(own.map(roughMean));
  return {
    slowestDelay: greatest(laws.flatMap((law) => (law.kind === 'min' ? [law] : withParts(law))).map(roughMean)),
    meanDelays: new Map(
      delays.flatMap((delay) => (isPrefix(delay.site) ? [[delay.site.behaviour.id, meanOf(delay)]] : [])),
    ),
    slowestTimer: greatest(laws.filter((law) => !isExponential(law)).map(roughMean)),
    slowestRound: rounds[0] ?? { length: 0, action: '', repeats: false },
    ticks: [...new Set([...fixed, ...rounds.map(({ length }) => length)])],
    rarestBranch: least(chances, 1),
    tailIndex: least(drawings.map(tailIndexOf), Infinity),
    tailMayBeCut: drawings.some(
      (drawing) => tailIndexOf(drawing) <= 4 && (!isPrefix(drawing.site) || sites.isContested(drawing.site)),
    ),
    longTails: longTailsOf(sites, drawings),
    random: probs.length > 0 || parts.some((part) => !('parts' in part) && !isFamily(part, 'det')),
  };
}

/** The area under a queue's length grows as the square of a delay, so its variance needs the fourth moment. */
export function mayBeHeavyTailed({ tailIndex }: Traits): boolean {
  return tailIndex <= 4;
}
