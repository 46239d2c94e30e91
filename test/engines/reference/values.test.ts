import { describe, expect, test } from 'vitest';
import { labelText } from '../../../lang/labels.js';
import { engineFor } from '../../../src/engines/choose.js';
import { RandomStream } from '../../../src/engines/random/stream.js';
import { referenceEngine } from '../../../src/engines/reference/engine.js';
import { CYCLES } from '../../../src/engines/simulator.js';
import { loadModel } from '../../../src/load.js';

async function start(text, probesOf = () => ({})) {
  const { model } = await loadModel(text);
  const [moves, samples] = [[], []];
  const probes = { integrals: [], counts: [], passages: [], goals: [], ...probesOf(model.measures[0]?.formula) };
  const simulator = referenceEngine(model).simulator(probes, {
    onMove: (action, now) => moves.push(`${labelText(action)} ${now}`),
    onSamples: (_, { values }, length) => samples.push(...values.subarray(0, length)),
  });
  simulator.restart(new RandomStream('1', 0));
  return { simulator, moves, samples, run: (events, time = Infinity) => simulator.advance({ events, time }) };
}

const means = (cases) =>
  test.each(cases)('%s', async (_, text, expected) => {
    const { moves, run } = await start(text);
    run(50);
    expect(moves.join(', ')).toBe(expected);
  });

describe('passing values', () =>
  means([
    [
      'every receiver gets what is given',
      'system a[2] |[a]| a[?x]; b[x] @ 1 |[a]| a[?y]; c[y] @ y',
      'a[2] 0, b[2] 1, c[2] 2',
    ],
    ['each position may have its own giver', 'system a[1, ?y]; b[y] @ 1 |[a]| a[?x, 5]', 'a[1, 5] 0, b[5] 1'],
    ['a where picks the partner', 'system (a[1] ||| a[2] @ 1) |[a]| a[?x] where (x > 1)', 'a[2] 1'],
    [
      'receivers wait for a giver further out',
      'system (a[?x] |[a]| a[?y] where (y == 3); b[y]) |[a]| (a[2] + a[3] @ 1)',
      'a[3] 1, b[3] 1',
    ],
    ['a gate puts its indices in front', 'P[g] := g[?x]; b[x] system P[h[7]] |[h]| h[7, 4]', 'h[7, 4] 0, b[4] 0'],
    ['now is the time of the step', 'system a @ 2; let t = now; b[t] @ 3', 'a 2, b[2] 5'],
    ['unique numbers differ', 'P(u, v) := a[u == v] system P(unique, unique)', 'a[0] 0'],
  ]));

describe('orders', () => {
  const jobs = '(a[2] @ 1 ||| a[1] @ 3 ||| a[3] @ 2)';
  const served = (order) => `S := a[?x] ${order}; S system ${jobs} |[a]| go @ 5; S`;
  means([
    ['fifo counts from the end of a plain delay', served('fifo'), 'go 5, a[2] 5, a[3] 5, a[1] 5'],
    ['lifo', served('lifo'), 'go 5, a[1] 5, a[3] 5, a[2] 5'],
    ['rank', served('rank x'), 'go 5, a[1] 5, a[2] 5, a[3] 5'],
    ['equal ranks', served('rank (x == 2) lifo'), 'go 5, a[1] 5, a[3] 5, a[2] 5'],
    [
      'a partner in its delay is not in the queue',
      `S := a[?x] rank x; S system ${jobs} |[a]| S`,
      'a[2] 1, a[3] 2, a[1] 3',
    ],
    ['a joint clock starts when the partner joins the queue', 'system a[1] @ 2 |[a]| a[?_] @ joint 1 fifo', 'a[1] 3'],
    [
      'partners that come together stand from left to right',
      'S := a[?_] fifo; S system (a[3] ||| par i in 1..2: a[i]) |[a]| S',
      'a[3] 0, a[1] 0, a[2] 0',
    ],
    [
      'a rank preempts, and the work is kept',
      'S := r[?k] rank k; S system (r[2] @ resume 3 ||| in @ 1; r[1] @ resume 1) |[r]| S',
      'in 1, r[1] 2, r[2] 4',
    ],
    [
      'of several partners the earliest counts first',
      'system (a[1, ?_] @ 2 ||| a[2, ?_] @ 3) |[a]| (a[?_, 1] @ 4 ||| a[?_, 2] @ 1) |[a]| go @ 5; a[?x, ?y] where (x == y) fifo',
      'go 5, a[2, 2] 5',
    ],
  ]);
});

describe('exit', () => {
  means([
    ['parts exit together', 'system (a @ 1; exit ||| b @ 2; exit) >> c', 'a 1, b 2, tau 2, c 2'],
    ['a part that has stopped never exits', 'system (a @ 1; exit ||| (b @ 2; stop + d @ 3; exit)) >> c', 'a 1, b 2'],
    ['an exit decides a choice', 'system (exit + a @ 1) >> c', 'tau 0, c 0'],
    ['an exit ends a disruption', 'system (a @ 1; exit [> b @ 2) >> c @ 3', 'a 1, tau 1, c 4'],
    ['an inner exit is used up', 'system ((exit >> a @ 1; exit) ||| exit) >> c', 'tau 0, a 1, tau 1, c 1'],
  ]);

  test.each([
    'P := (a @ 1; exit) >> P',
    'P := Q >> b  Q := a @ 1; (Q ||| exit ||| c @ 0.5) + d @ exp(0); exit',
    'P := Q[a, b]  Q[x, y] := x @ 1; Q[y, x]',
    'P := Q[a]  Q[g] := g @ 1; Q[h[1]]',
    'P := a[1] @ 1; (P \\ {a[?_]})',
  ])('the past is forgotten in %s', async (definition) => {
    const { simulator, run } = await start(`${definition} system P`);
    expect(run(500)).toBe('events');
    expect(simulator.path.structure.terms.length).toBeLessThan(12);
  });
});

test.each([
  ['while a >> waits for its exit', 'P := a @ 1; exit  system (P ||| b @ 3; exit) >> c @ 1', 3],
  ['until its exit, which outside any >> is stop', 'P := a @ 1; exit  system P ||| (exit >> c @ 4)', 1],
  ['only by the prefixes of its own text', 'S := a @ 1; exit  P := S >> b @ 2  system P ||| c @ 4', 2],
])('a call is live %s', async (_, text, time) => {
  const { model } = await loadModel(`${text} measure m = total(9, count(P))`);
  for (const name of ['reference', 'compiled']) {
    const probes = { integrals: [model.measures[0].formula], counts: [], passages: [], goals: [] };
    const simulator = (await engineFor(model, name)).simulator(probes);
    simulator.restart(new RandomStream('1', 0));
    simulator.advance({ events: Infinity, time: 9 });
    expect([name, simulator.totals[CYCLES + 1]]).toEqual([name, time]);
  }
});

test('one of 2^500 ways to receive is drawn', async () => {
  const { moves, run } = await start('system a[1] |[a]| par |[a]| i in 1..500: (a[?x] where (x > 0) + a[?_])');
  run(5);
  expect(moves).toEqual(['a[1] 0']);
});

test('a sample reads the values of the actions that match', async () => {
  const { simulator, samples, run } = await start(
    'system a[1, 5] @ 1; a[2, 6] @ 1; a[1, 0] @ 1; a[1, 7] @ 1 measure m = occurrences(9, a[1, ?x] where (x > 0): x * now)',
    ({ action, pattern, value }) => ({ counts: [{ ...action, pattern, value, tagged: true }] }),
  );
  run(Infinity);
  expect([samples, simulator.totals[CYCLES + 1]]).toEqual([[5, 28], 33]);
});

test('the goal stop is reached at the last move, though a useless clock runs on', async () => {
  const { simulator, run } = await start('system (a @ 1; b @ 1 ||| c @ 9) |[c]| d @ exp(0); c', () => ({
    goals: [{ kind: 'stop' }],
  }));
  expect([run(Infinity, 20), simulator.reached[0]]).toEqual(['goal', 2]);
});

test('a state is fresh once no time that it holds can be read', async () => {
  const { simulator, run } = await start('P := a @ 1; let t = now; b[t] @ 1; c @ 1; P system P');
  const seen = Array.from({ length: 5 }, () => run(1) && [simulator.isFresh(), simulator.stateKey()]);
  expect(seen.map(([fresh]) => fresh)).toEqual([false, true, true, false, true]);
  expect(seen[4][1]).toBe(seen[1][1]);
});

test('states differ in the order of a queue', async () => {
  const keyAfter = async (first, second) => {
    const { simulator, run } = await start(`system (a[1] @ ${first} ||| a[2] @ ${second}) |[a]| go @ 5; a[?_] fifo`);
    run(Infinity, 4);
    return simulator.stateKey();
  };
  expect(await keyAfter(1, 2)).toBe(await keyAfter(2, 3));
  expect(await keyAfter(1, 2)).not.toBe(await keyAfter(2, 1));
});
