import { describe, expect, test } from 'vitest';
import { leavesOf } from '../../../lang/evaluate.js';
import { RandomStream } from '../../../src/engines/random/stream.js';
import { CYCLES, columnsOf, EVENTS, Runaway, TIME } from '../../../src/engines/simulator.js';
import { loadModel } from '../../../src/load.js';
import { engineIn, LAYOUTS } from '../../support/layouts.js';

async function started(layout, text, counted = []) {
  const { model } = await loadModel(text);
  const integrals = model.measures.flatMap(({ formula }) => leavesOf(formula)).map(({ of }) => ({ of }));
  const probes = { integrals, counts: counted.map((name) => ({ name, indices: [] })), passages: [], goals: [] };
  const simulator = engineIn(layout, model).simulator(probes);
  simulator.restart(new RandomStream('compiled', 0));
  const columns = columnsOf(probes);
  return { simulator, columns, count: (name) => simulator.totals[columns.counts + counted.indexOf(name)] };
}

describe.each(LAYOUTS)('the %s layout', (layout) => {
  describe('lets exponential alternatives compete', () => {
    const rates = [1, 2, 3, 4, 5];
    const alternatives = (next) => rates.map((rate) => `a${rate} @ exp(${rate}); ${next}`).join(' + ');
    const names = [...rates.map((rate) => `a${rate}`), 'late'];
    const early = 1 - Math.exp(-1.5);

    // Each case gives the share of time in which the alternatives stand, summed over the copies, and the rate of `late`.
    test.each([
      ['that lead straight back', `P := ${alternatives('P')}  system P`, 1, 0],
      ['that lead elsewhere', `P := ${alternatives('rest @ 0.1; P')}  system P`, 1 / 15 / (1 / 15 + 0.1), 0],
      [
        'with a timeout that each renews',
        `P := ${alternatives('P')} + late @ 0.1; P  system P`,
        1,
        (15 * (1 - early)) / early,
      ],
      [
        'in counted copies',
        `P := ${alternatives('rest @ 0.1; P')}  system par i in 1..10: P`,
        10 / 15 / (1 / 15 + 0.1),
        0,
      ],
      ['until they are disrupted', `P := ${alternatives('P')}  Q := P [> late @ 0.5; rest @ 0.5; Q  system Q`, 0.5, 1],
    ])('%s', async (_, text, standing, late) => {
      const { simulator, count } = await started(layout, text, names);
      simulator.advance({ events: Infinity, time: 5000 });
      for (const [i, rate] of [...rates.map((own) => own * standing), late].entries())
        expect(Math.abs(count(names[i]) - 5000 * rate)).toBeLessThanOrEqual(5 * Math.sqrt(5000 * rate));
    });
  });

  // Up to 32 meetings are the bits of a word, and the one that goes by a value is always in a list.
  test.each([3, 31, 32, 40])('draws among %i ready actions by priority and weight', async (size) => {
    const names = Array.from({ length: size - 2 }, (_, i) => `a${i}`);
    const text = `
      P(k) := go @ exp(1); (${names.map((name, i) => `${name} weight ${1 + (i % 2)}; P(k)`).join(' + ')}
                            + low priority (-1); P(k) + keyed[k] weight 4; P(k + 1) + last weight 3; P(k))
      Partner(k) := keyed[k]; (Partner(k + 1) ||| Idle(k))  Idle(k) := keyed[-1 - k] + gone @ exp(5)
      system P(0) |[keyed]| Partner(0)`;
    const weights = { ...Object.fromEntries(names.map((name, i) => [name, 1 + (i % 2)])), low: 0, keyed: 4, last: 3 };
    const total = Object.values(weights).reduce((sum, weight) => sum + weight);
    const { simulator, count } = await started(layout, text, Object.keys(weights));
    simulator.advance({ events: Infinity, time: 20000 });
    for (const [name, weight] of Object.entries(weights)) {
      const expected = (20000 * weight) / total;
      expect(Math.abs(count(name) - expected)).toBeLessThanOrEqual(5 * Math.sqrt(expected));
    }
  });

  describe('keeps ties', () => {
    // Where the clocks tie, `tie` wins by its priority; if rounding parts them, `early` or `late` happens.
    const race = (long, steps, short) => `
      Long := tie @ ${long} priority 1; Long + late priority (-1); Long
      Short(k) := [k < ${steps}] -> step @ ${short} priority 2; Short(k + 1)
                + [k == ${steps}] -> (tie; Short(0) + late; Short(0))
      Witness := early @ ${long}; Witness + tie; Witness`;

    test.each([
      ['three tenths, again and again', race(0.3, 3, 0.1)],
      ['many short delays against one long one', race(20000, 200000, 0.1)],
    ])('%s', async (_, processes) => {
      const text = `${processes} system (Long |[tie, late]| Short(0)) |[tie]| Witness`;
      const { simulator, count } = await started(layout, text, ['tie', 'early', 'late']);
      simulator.advance({ events: 200001, time: Infinity });
      expect(count('tie')).toBeGreaterThan(0);
      expect([count('early'), count('late')]).toEqual([0, 0]);
    });

    test('and near misses, after a delay a trillion times longer', async () => {
      const text = 'P := wait @ exp(1e-9); (near @ 0.001; P + far @ 0.00100001 priority 1; P)  system P';
      const { simulator, count } = await started(layout, text, ['near', 'far']);
      simulator.advance({ events: 2000, time: Infinity });
      expect([count('near'), count('far')]).toEqual([1000, 0]);
    });

    test('with the time limit', async () => {
      const { simulator, count } = await started(layout, 'P := a @ 0.1; P  system P', ['a']);
      expect(simulator.advance({ events: Infinity, time: 0.3 })).toBe('time');
      expect(count('a')).toBe(3);
      simulator.advance({ events: Infinity, time: 9999.7 });
      expect(count('a')).toBe(100000);
    });
  });

  test('cuts rows of whole cycles', async () => {
    const { simulator, columns } = await started(layout, 'P := a @ 1; b @ 2; P  system P');
    simulator.advance({ events: 0, time: Infinity });
    simulator.totals.fill(0);
    const rows = new Float64Array(3 * columns.width);
    const cuts = { regeneration: simulator.stateKey(), minEvents: 5, rows, maxRows: 3, enoughEvents: Infinity };
    expect(simulator.advance({ events: Infinity, time: Infinity, cuts })).toBe('cuts');
    const last = rows.subarray(2 * columns.width);
    expect([last[TIME], last[EVENTS], last[CYCLES]]).toEqual([9, 6, 3]);
  });

  test('gives a path that depends on its stream alone, not on earlier runs or on how it is asked for', async () => {
    const text =
      'Q(n) := a @ exp(1); Q(n + 1) + [n > 0] -> b @ uniform(0, 1); Q(n - 1)  system Q(0)  measure m = average(Q.n)';
    const { simulator } = await started(layout, text);
    simulator.advance({ events: 3000, time: Infinity });
    const atOnce = [...simulator.totals];
    simulator.restart(new RandomStream('compiled', 0));
    for (let i = 0; i < 1000; i++) simulator.advance({ events: 3, time: Infinity });
    expect([...simulator.totals]).toEqual(atOnce);
  });

  test('makes no move of an offer of weight 0', async () => {
    const { simulator } = await started(layout, 'system b weight 0');
    expect(simulator.advance({ events: 1, time: Infinity })).toBe('deadlock');
  });

  test('leaves no crumbs in a sum of fractions', async () => {
    const text = 'P(x, t) := a @ t  system P(0.1, 1) ||| P(0.2, 2) ||| P(0.3, 3)  measure m = average(sum(P: x) != 0)';
    const { simulator, columns } = await started(layout, text);
    simulator.advance({ events: Infinity, time: 10 });
    expect(simulator.totals[columns.integrals]).toBe(3);
  });

  test('counts a call once when an alternative of its choice is a composition', async () => {
    const { simulator } = await started(
      layout,
      'P := a @ 1; P + (stop \\ {b})  system P  measure m = average(count(P))',
    );
    expect(simulator.valueOf(0)).toBe(1);
  });

  test.each([
    ['mix(1 / n: det(n), else: det(0))', 1],
    ['sum(erlang(n, n), det(n))', 5],
    ['max(uniform(0, n), uniform(0, n))', 8 / 3],
    ['min(exp(n), exp(1))', 1 / 5],
    ['empirical([n, 2 * n])', 6],
    ['phase([1, 0], [[-n, n], [0, -1]])', 1.25],
  ])('draws from %s as its parameters stand', async (distribution, mean) => {
    const { simulator } = await started(layout, `P(n) := a @ ${distribution}; P(min(4, n + 1))  system P(4)`);
    simulator.advance({ events: 40000, time: Infinity });
    // No standard deviation here is above twice the mean, so this is four standard errors or more.
    expect(Math.abs(simulator.totals[TIME] / simulator.totals[EVENTS] / mean - 1)).toBeLessThan(0.04);
  });

  test.each([
    ['P(n) := a @ 1 weight n; P(n - 2)  system P(3)', /weight is -1/],
    ['P(n) := a @ uniform(n, 2); P(n + 1)  system P(0)', /lo = 3, hi = 2/],
    ['P(n) := a @ 1; prob { n / 4: P(n + 1), 0.5: P(n + 1) }  system P(2)', /add up to 1.25/],
    ['P := ping; pong; P  system a @ 1; P', /through ping, pong/],
  ])('points at the fault in %s', async (text, message) => {
    const { simulator } = await started(layout, text);
    expect(() => simulator.advance({ events: Infinity, time: 100 })).toThrow(message);
  });

  test('takes names for names', async () => {
    const text =
      'P(constructor, λ, R) := break @ 1; P(constructor + λ + R, λ + 1, R + 1)  system P(0, 0, 0)  measure m = average(P.constructor)';
    const { simulator } = await started(layout, text);
    simulator.advance({ events: 3, time: Infinity });
    expect(simulator.valueOf(0)).toBe(6);
  });
});

test('copies that multiply without end are stopped', async () => {
  const { simulator } = await started('shipped', 'P := a @ 1; par i in 1..200: P  system P');
  expect(() => simulator.advance({ events: Infinity, time: 10 })).toThrow(Runaway);
});

describe('a state that is saved', () => {
  const text = `Source := arrive @ exp(0.9); (Source ||| Job(now))  Job(born) := depart[born] + quit @ uniform(0, 9)
    Server := depart[?_] @ joint erlang(2, 2) fifo; Server  system Source |[depart]| Server  measure n = average(count(Job))`;

  test.each(LAYOUTS)('goes on the same way from the same stream, in the %s layout', async (layout) => {
    const { model } = await loadModel(text);
    const probes = { integrals: [{ of: model.measures[0].formula.of }], counts: [], passages: [], goals: [] };
    const simulator = engineIn(layout, model).steerable(probes);
    simulator.restart(new RandomStream('before', 0));
    simulator.advance({ events: 50, time: Infinity });
    const saved = simulator.save();
    const [first, other, again] = ['one', 'two', 'one'].map((seed) => {
      simulator.restore(saved, new RandomStream(seed, 0));
      simulator.advance({ events: 5000, time: Infinity });
      return [...simulator.totals];
    });
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});
