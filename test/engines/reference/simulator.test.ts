import { describe, expect, test } from 'vitest';
import { leavesOf } from '../../../lang/evaluate.js';
import { labelText } from '../../../lang/labels.js';
import { RandomStream } from '../../../src/engines/random/stream.js';
import { referenceEngine } from '../../../src/engines/reference/engine.js';
import { CYCLES, EVENTS, TIME } from '../../../src/engines/simulator.js';
import { ProbeSet } from '../../../src/estimate/sampling/probe-set.js';
import { loadModel } from '../../../src/load.js';

/** A started simulator that watches the spec's measures, and the moves that it has made. */
async function start(text) {
  const { model } = await loadModel(text);
  const [moves, delays] = [[], []];
  const { probes } = new ProbeSet(
    model.measures.flatMap(({ formula }) => leavesOf(formula)),
    true,
  );
  const simulator = referenceEngine(model).simulator(probes, {
    onMove: (action, now) => moves.push(`${labelText(action)} ${Number(now.toPrecision(9))}`),
    onDelays: (_, { values }, length) => delays.push(...values.subarray(0, length)),
  });
  simulator.restart(new RandomStream('1', 0));
  const run = (events, time = Infinity, cuts = undefined) => simulator.advance({ events, time, cuts });
  return { simulator, moves, delays, run };
}

async function movesOf(text, time = 20) {
  const { moves, run } = await start(text);
  run(100, time);
  return moves.join(', ');
}

describe('the meaning of the language', () => {
  const gate = 'Gate := a; stop + shut @ 1; open @ 2; a';
  test.each([
    ['a synchronisation takes the maximum', 'system a @ 1; c @ 1 |[c]| b @ 0.5; c @ 3', 'b 0.5, a 1, c 3.5'],
    ['the first action decides a choice', 'system (a @ 1; c @ 2 ||| d @ 2) + b @ 1.5', 'a 1, d 2, c 3'],
    ['the clock of a disruption runs on', 'system a @ 1; b @ 1; c @ 1 [> d @ 2.5', 'a 1, b 2, d 2.5'],
    ['a disruption outlives its body', 'system a @ 1 [> d @ 2', 'a 1, d 2'],
    ['a plain clock runs on', `${gate} system a @ 2 |[a]| Gate`, 'shut 1, open 3, a 3'],
    ['a joint clock is drawn anew', `${gate} system a @ joint 2 |[a]| Gate`, 'shut 1, open 3, a 5'],
    ['a resume clock pauses', `${gate} system a @ resume 2 |[a]| Gate`, 'shut 1, open 3, a 4'],
    ['a partner that offers again has not withdrawn', 'system a @ joint 1.5 |[a]| (a + b @ 1; a)', 'b 1, a 1.5'],
    ['a clock runs at its fastest move', 'system a @ joint 12 speed 2 |[a]| (a speed 3 + a speed 0.5)', 'a 2'],
    ['an offer of weight 0 is no partner', 'system a @ joint 1 |[a]| (a weight 0 + b @ 2; a)', 'b 2, a 3'],
    ['a stopped partner blocks for good', 'P := a @ 1; P + b @ 2 system P |[a]| a', 'a 1, b 3'],
    ['indices must be equal', 'system (a[1] @ 1 + a[2] @ 2) |[a]| a[2]', 'a[2] 2'],
    [
      'relabellings compose',
      'system ((a[1] @ 1; a[2] @ 1; b @ 1) [a -> c, b -> c[1]]) \\ {c[1]}',
      'tau 1, c[2] 2, tau 3',
    ],
    ['a hidden action does not synchronise', 'system ((a @ 1 \\ {a}) ||| a @ 5) |[a]| a @ 2', 'tau 1, a 5'],
    ['at speed 0 not even a delay of 0 runs out', 'system a @ resume 0 |[a]| (a speed 0 + b @ 1; a)', 'b 1, a 1'],
    ['exp(0) never runs out', 'system a @ exp(0) + b @ 3', 'b 3'],
  ])('%s', async (_, text, moves) => {
    expect(await movesOf(text)).toBe(moves);
  });

  test('a call is live while its own text is on offer, and an idle call stays live', async () => {
    const { simulator, run } = await start(`
      Two(n) := a @ 1 ||| b @ 2; Failed  Failed := stop  system Two(3)
      measure m = average(Two.n + 10 * count(Failed))`);
    expect(run(Infinity, 4)).toBe('time');
    expect(simulator.totals[CYCLES + 1]).toBe(2 * 3 + 2 * 10);
  });

  test('a delay closes the oldest open one with the same indices', async () => {
    const { delays, run } = await start(`
      system b[1] @ 1; a[1] @ 1; a[2] @ 1; a[1] @ 1; b[2] @ 2; b[1] @ 1; b[1] @ 4
      measure m = delay(a -> b)`);
    run(Infinity);
    expect(delays).toEqual([3, 5, 7]);
  });
});

describe('ties', () => {
  test('rounding does not part clocks, however late', async () => {
    const { moves, run } = await start(`
      Round := late @ 0.3; Round + b priority 1; Round  Side := a @ 0.1; b @ 0.2; Side
      system wait @ 1e12; (Round |[b]| Side)`);
    run(2001);
    expect(moves.filter((move) => move.startsWith('b')).length).toBe(1000);
  });

  test('a long clock ties with the last of many short ones', async () => {
    const { moves, run } = await start('Tick := tick @ 0.1; Tick system Tick [> end @ 3000 priority (-1)');
    run(Infinity);
    expect(moves.slice(-2)).toEqual(['tick 3000', 'end 3000']);
    expect(await movesOf('Tick := tick @ 0.1; Tick system Tick [> end @ 0.7 priority 1')).toMatch(/tick 0.6, end 0.7$/);
  });

  test('delays that differ in the eighth digit do not tie', async () => {
    expect(await movesOf('system a @ 1 + b @ 1.00000001 priority 1')).toBe('a 1');
  });

  test('a time limit takes in the moves of its instant', async () => {
    expect(await movesOf('system a @ 0.1; b @ 0.2', 0.3)).toBe('a 0.1, b 0.3');
  });
});

describe('size', () => {
  test.each([
    'P := a @ 1; (P \\ {a})',
    'P := a @ 1; (P [a -> b, b -> c[1], c -> a])',
    'P := a @ 1; (P ||| b @ 1.5)',
    'P := a @ 1; ((P |[b]| c @ 0.5) \\ {b})',
    'P := a @ 1; (b @ 0.5 [> P)',
    'P := a @ 1; (P ||| Done)  Done := stop',
    'P := Q(0)  Q(n) := (a[n] @ 1; Q(n + 1)) + stop',
  ])('the past is forgotten in %s', async (definition) => {
    const { simulator, run } = await start(`${definition} system P`);
    expect(run(3000)).toBe('events');
    const { terms } = simulator.path.structure;
    expect(terms.length).toBeLessThan(10);
    expect(terms.flatMap(({ renamings = [] }) => renamings).length).toBeLessThan(10);
  });

  test('a spec with no folding runs: the k-th action waits for the slowest of k', async () => {
    const { simulator, run } = await start(
      'Member := a @ exp(1); Member Grow := a @ exp(1); (Member |[a]| Grow) system Grow',
    );
    const [runs, times] = [2000, []];
    for (let i = 0; i < runs; i++) {
      simulator.restart();
      run(3);
      times.push(simulator.now);
    }
    const [mean, variance] = [1 + 3 / 2 + 11 / 6, 1 + 5 / 4 + 49 / 36];
    expect(Math.abs(times.reduce((a, b) => a + b) / runs - mean)).toBeLessThan(4 * Math.sqrt(variance / runs));
  });

  test('one of 2^2000 moves is drawn', async () => {
    const { simulator, run } = await start(`
      L := x @ 1  R := y @ 1  system par |[a]| i in 1..2000: (a weight 0.003; L + a weight 0.001; R)
      measure m = average(count(L))`);
    run(0);
    expect(Math.abs(simulator.valueOf(0) - 1500)).toBeLessThan(4 * Math.sqrt((2000 * 3) / 16));
  });

  test('operators nested 20,000 deep overflow no stack', async () => {
    const { simulator, moves, run } = await start(`
      Nest(n) := if n == 0 then a @ 1; b @ 1 else (Nest(n - 1) |[a, c[n]]| a) \\ {c[n]}  system Nest(10000)`);
    expect(simulator.snapshot().parts.length).toBeGreaterThan(10_000);
    expect(run(Infinity)).toBe('deadlock');
    expect(moves).toEqual(['a 1', 'b 2']);
  });
});

describe('regeneration', () => {
  test('cycles end where the state is entered with no old clock', async () => {
    const { simulator, run } = await start('A := a @ 2; A  B := b @ 3; B  system A ||| B');
    const rows = new Float64Array(3 * 3);
    const cuts = { regeneration: simulator.stateKey(), minEvents: 6, rows, maxRows: 3, enoughEvents: Infinity };
    expect(run(Infinity, Infinity, cuts)).toBe('cuts');
    expect([rows[6 + TIME], rows[6 + EVENTS], rows[6 + CYCLES]]).toEqual([12, 10, 2]);
    run(1);
    expect(simulator.snapshot().oldClocks).toEqual(['b in B']);
  });

  test('states differ in which offers belong to one call', async () => {
    // Two of the four z happen, which may leave an a and a b of one call, or of two.
    const { simulator, run } = await start(`
      P := (a @ exp(0) + z) ||| (b @ exp(0) + z)  system (P ||| P) |[z]| z; z
      measure m = average(count(P))`);
    const counts = new Map();
    for (let i = 0; i < 100; i++) {
      simulator.restart();
      run(0);
      expect(counts.get(simulator.stateKey()) ?? simulator.valueOf(0)).toBe(simulator.valueOf(0));
      counts.set(simulator.stateKey(), simulator.valueOf(0));
    }
    expect([...counts.values()].sort()).toEqual([1, 2, 2, 2]);
  });
});

test.each([
  ['P(n) := a @ exp(n); P(n - 2) system P(3)', /rate = -1/],
  ['P(n) := if n > 0 then P(n + 1) else a @ 1; P(1) system P(0)', /keeps calling itself/],
  ['P(n) := a @ 1; prob { n: P(n + 1), else: P(n + 1) } system P(0)', /chances/],
  ['P(n) := a @ 1; P(1 / n) system P(0)', /not a finite number/],
  ['P(n) := a @ 1 weight n; P(n - 1) system P(0.5)', /weight is -0.5/],
])('a fault in %s is reported with its place', async (text, message) => {
  const { run } = await start(text);
  expect(() => run(100)).toThrow(new RegExp(`^spec:1:\\d+: error: .*${message.source}`));
});
