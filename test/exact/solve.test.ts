import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SpecError } from '../../lang/diagnostics.js';
import { UsageError } from '../../src/errors.js';
import { expectClose, expectValues, solved } from './support.js';

const model = (name) => readFileSync(new URL(`../models/${name}.spa`, import.meta.url), 'utf8');

const finiteQueue = (room, load) => `
  Queue(n) := [n < ${room}] -> arrive @ exp(${load}); Queue(n + 1)
            + [n == ${room}] -> lose @ exp(${load}); Queue(n)
            + [n > 0] -> depart @ exp(1); Queue(n - 1)
  system Queue(0)`;

describe('known answers', () => {
  test.each(['cyclic-queues', 'erlang-service', 'polling', 'tandem', 'transient', 'join'])('%s', async (name) => {
    const { measures } = await solved(model(name));
    const expected = [...model(name).matchAll(/^\/\/ expect (\w+) = (\S+)$/gm)];
    expect(expected).not.toEqual([]);
    for (const [, measure, value] of expected) expectClose(measures[measure].estimate, Number(value), 1e-6);
  });

  test('a rare loss has all its digits', () =>
    expectValues(`${finiteQueue(30, 0.5)} measure loss = throughput(lose) / 0.5`, {
      loss: 0.5 ** 31 / (1 - 0.5 ** 31),
    }));

  test('goals bound an unbounded queue', () =>
    // From n to n + 1 takes 2 (2^(n + 1) - 1) at load 0.5; a busy period reaches 40 as in the gambler's ruin.
    expectValues(
      `Queue(n) := arrive @ exp(0.5); Queue(n + 1) + [n > 0] -> depart @ exp(1); Queue(n - 1)
       system Queue(1)
       measure t = first(when Queue.n == 40) measure p = chance(when Queue.n == 40 before when Queue.n == 0)`,
      { t: 2 * (2 ** 41 - 4 - 39), p: 1 / (2 ** 40 - 1) },
    ));

  test('a state far too rare to wait for at first still gets its digits', () =>
    // A slow switch fills while a fast one has long settled.
    expectValues(
      `Fast := flip @ exp(1); flop @ exp(1); Fast  Off := on @ exp(1e-35); On  On := off @ exp(1e-3); Off
       system Fast ||| Off measure p = at(2000, count(On))`,
      { p: 1e-32 * (1 - Math.exp(-2)) },
      1e-8,
    ));

  test.each([
    [300, 900],
    [500, 1250],
    [3000, 1e7],
  ])('a batch of %d jobs is surely done by time %d', (jobs, time) =>
    expectValues(
      `Work(n) := [n > 0] -> done @ exp(1); Work(n - 1) system Work(${jobs})
       measure finished = chance(when Work.n == 0 within ${time}) measure jobs = occurrences(${time}, done)`,
      { finished: 1, jobs },
      1e-8,
    ),
  );

  test('horizons that end at a goal', () =>
    expectValues(
      `Up := fail @ exp(1); Down  Down := mend @ exp(3); Up + scrap @ exp(1)
       system Up
       measure up = total(until scrap, count(Up)) measure fails = occurrences(until scrap, fail)
       measure last = occurrences(until scrap, scrap) measure early = chance(scrap within 2 before mend)
       measure tie = chance(fail before when count(Down) > 0)`,
      { up: 4, fails: 4, last: 1, early: (1 - (4 * Math.exp(-2) - Math.exp(-8)) / 3) / 4, tie: 1 },
    ));
});

describe('fixed times and goals', () => {
  const SWITCH = 'Off := on @ exp(1); On  On := off @ exp(2); Off  system Off';
  const onAt = (time) => -Math.expm1(-3 * time) / 3;

  test('families, from time 0 to far beyond settling', () =>
    expectValues(
      `${SWITCH} measure p[t in [0, 1, 1e9]] = at(t, count(On)) measure n[t in 0..1] = occurrences(t, off)`,
      {
        'p[0]': 0,
        'p[1]': onAt(1),
        'p[1000000000]': 1 / 3,
        'n[0]': 0,
        'n[1]': (2 / 3) * (1 - onAt(1)),
      },
    ));

  test('a value that is infinite only in states of no chance', () =>
    expectValues(`${SWITCH} measure x = at(0, 1 / count(Off))`, { x: 1 }));

  test('a goal that counts from a time on', () =>
    expectValues(
      `${SWITCH} ||| quit @ exp(0.5)
       measure soon = chance(when count(On) > 0 after 1 within 2) measure ever = chance(when count(On) > 0 after 1 before quit)`,
      { soon: 1 - (1 - onAt(1)) / Math.E, ever: Math.exp(-0.5) * (onAt(1) + (1 - onAt(1)) / 1.5) },
    ));

  test('the goal stop, and a loop of immediate moves', () =>
    expectValues(
      `P := a; prob { 0.75: P, else: b @ exp(1) } system P ||| c @ exp(1)
       measure end = first(stop) measure by = chance(stop within 1) measure tries = occurrences(5, a)`,
      { end: 1.5, by: Math.expm1(-1) ** 2, tries: 4 },
    ));

  test('the goal stop does not wait for a clock whose action cannot happen', () =>
    // After c, the clock of b is still running with chance 0.8.
    expectValues('system b @ exp(0.5) |[b]| (a @ exp(1) + c @ exp(1); b) measure t = first(stop)', { t: 0.5 + 0.8 }));

  test('the goal stop wins a tie, and its rival bounds the search', async () => {
    await expectValues('system a @ exp(1) + c @ exp(3); a @ erlang(2, 1); d @ 1 measure p = chance(stop before a)', {
      p: 0.25,
    });
    // The gambler's ruin, from 1 to 10.
    await expectValues(
      `P(n) := [n > 0] -> (up @ exp(2); P(n + 1) + down @ exp(1); P(n - 1)) system P(1)
       measure p = chance(stop before when P.n == 10)`,
      { p: 511 / 1023 },
    );
  });

  test('the distribution of a first time', () =>
    expectValues(`${SWITCH} measure median = quantile(0.5, first(on)) measure late = exceeds(4, 2 * first(on))`, {
      median: Math.LN2,
      late: Math.exp(-2),
    }));

  test('a value too small for the bound says so', async () => {
    const text = 'S := go @ exp(0.01); F  F := f @ exp(1e6); g @ exp(1e6); F system S measure p = at(1e4, count(S))';
    const { estimate, error } = (await solved(text)).measures.p;
    expect(Math.abs(estimate - Math.exp(-100))).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-10);
  });

  test('a wide finite structure goes to the times of its events', async () => {
    const text = 'system (par |[z]| i in 1..30: a[i] @ exp(i); z) |[z]| b @ 1; z measure p = chance(z within 2)';
    const { estimate, error, method } = (await solved(text)).measures.p;
    const truth = Array.from({ length: 30 }, (_, i) => -Math.expm1(-2 * (i + 1))).reduce((a, b) => a * b);
    expect(method).toBe('discretised');
    expect(error).toBeGreaterThan(0);
    expect(Math.abs(estimate - truth)).toBeLessThanOrEqual(error);
  });
});

describe('delays', () => {
  test('Little’s law in a finite queue', () =>
    // Shares 4 : 2 : 1, so an admitted job finds one ahead of it a third of the time.
    expectValues(`${finiteQueue(2, 0.5)} measure stay = delay(arrive -> depart)`, { stay: 4 / 3 }));

  test('indices pair off, and a close with nothing open is ignored', () =>
    expectValues(
      `P(i) := b[i] @ exp(7); P(i) + a[i] @ exp(1); b[i] @ exp(i); P(i)
       system P(1) ||| P(2) measure both = delay(a -> b) measure gap = delay(a[1] -> a[1])`,
      { both: (1 / 2 + 1 / 3) / (1 / 2 + 2 / 3), gap: 2 },
    ));

  test('open delays that the state does not show are counted beside it', () =>
    expectValues('A := a @ exp(1); A  B := b @ exp(2); B system A ||| B measure wait = delay(a -> b)', { wait: 1 }));

  test('delays left open at the start lengthen all later ones', () =>
    expectValues(
      `Fill(n) := if n == 0 then P else a; Fill(n - 1)  P := a @ exp(1); b @ exp(1); P
       system Fill(10) measure wait = delay(a -> b)`,
      { wait: 21 },
    ));

  test.each([
    ['A := a @ exp(2); A  B := b @ exp(1); B system A ||| B', 'unstable'],
    ['P := c @ exp(1); P system a; b; P', 'unobserved'],
  ])('%s has no mean delay', async (text, status) => {
    expect((await solved(`${text} measure d = delay(a -> b)`)).measures.d).toMatchObject({ estimate: null, status });
  });
});

describe('values that cannot be trusted', () => {
  const STUCK = `
    P(n) := [n < 3] -> work @ erlang(3, 1); P(n + 1) + [n < 2] -> detour @ exp(1); detour; P(n + 1)
    system P(0)`;

  test('a deadlock comes with a shortest path, and spoils only long-run measures', async () => {
    const { measures, deadlock } = await solved(`${STUCK} measure rate = throughput(work) measure p = chance(work)`);
    expect(deadlock.path).toEqual(['work', 'work', 'work']);
    expect(measures.rate).toMatchObject({ status: 'deadlock', reason: expect.stringContaining('after 3 × work') });
    expect(measures.p).toMatchObject({ status: 'ok', estimate: 1 });
  });

  test('a goal that may never come has no mean time', async () => {
    const { t } = (await solved(`${STUCK} measure t = first(detour)`)).measures;
    expect(t).toMatchObject({ estimate: null, status: 'unreachable', reason: expect.stringContaining('0.015625') });
  });

  test('several closed classes give the limit from the start, with a warning', async () => {
    const text = model('two-fates').replace('toss @ 1', 'toss @ exp(1)').replace('0.5: Slow', '0.25: Slow');
    expect((await expectValues(text, { rate: 4 })).warnings).toEqual([expect.stringContaining('2 closed classes')]);
  });

  test('a measure with no exact form points to run, and the others stand', async () => {
    const { measures } = await solved(
      `Up(n) := fail @ 3; mend @ exp(1); Up(n) system Up(0)
       measure q = quantile(0.5, fail -> mend) measure early = at(5, count(Up)) measure up = average(count(Up))
       measure bad = average(1 / Up.n)`,
    );
    for (const name of ['q', 'early']) {
      expect(measures[name]).toMatchObject({
        status: 'inapplicable',
        reason: expect.stringMatching(/3.* of fail.*stochos run/),
      });
    }
    expect(measures.bad).toMatchObject({ status: 'undefined', estimate: null });
    expect(measures.up.status).toBe('ok');
  });

  test('work that the time limit cuts short gives no value', async () => {
    const { measures } = await solved(model('tandem'), { maxSeconds: 1e-9 });
    expect(measures.customers).toMatchObject({ status: 'unconverged', estimate: null });
  });
});

test('a comparison that rounding would decide has no verdict', async () => {
  const { measures } = await solved(`
    P(up) := [up == 1] -> fail @ exp(0.1); P(0) + [up == 0] -> mend @ exp(0.3); P(1)
    system P(1)
    measure tied = average(P.up) >= 0.75
    measure clear = average(P.up) >= 0.7499
    measure rounded = chance(fail within 500) >= 1
    measure sure = chance(fail) >= 1`);
  expect(measures).toMatchObject({
    tied: { status: 'unconverged' },
    clear: { status: 'ok', estimate: 1 },
    rounded: { status: 'unconverged' },
    sure: { status: 'ok', estimate: 1 },
  });
});

describe('values next to 0 and 1', () => {
  // Each length is half as likely as the one before.
  const queue = (measures) =>
    solved(`
      Q(n) := [n < 1200] -> a @ exp(1); Q(n + 1) + [n > 0] -> d @ exp(2); Q(n - 1) + [n == 1200] -> lose @ exp(1); Q(n)
      system Q(0) ${measures}`);

  test.each([
    ['average(Q.n < 80) >= 1', 0],
    ['average(Q.n == 1200) > 0', 1],
    ['average(Q.n <= 1200) >= 1', 1],
    ['at(1, Q.n >= 0) >= 1', 1],
    ['chance(when Q.n == 1200) >= 1', 1],
    ['chance(d before when Q.n == 60) >= 1', 0],
    ['throughput(lose) > 0', undefined],
    ['throughput(a) >= 1', undefined],
    ['at(1, Q.n < 30) >= 1', undefined],
    ['1 - chance(d before when Q.n == 60) > 0', undefined],
  ])('%s is settled by the graph, or has no verdict', async (formula, verdict) => {
    const { m } = (await queue(`measure m = ${formula}`)).measures;
    expect(m).toMatchObject(verdict === undefined ? { status: 'unconverged' } : { status: 'ok', estimate: verdict });
  });

  test('a share of 2^-1201, which no double holds, states an error that takes in 0', async () => {
    const { m } = (await queue('measure m = average(Q.n == 1200)')).measures;
    expect(m.error).toBeGreaterThanOrEqual(m.estimate);
    expect(m.error).toBeLessThan(1e-200);
  });

  test('the complement of a share keeps its digits, and any other difference states its error', async () => {
    const { measures } = await queue('measure share = 1 - average(Q.n < 80) measure late = 1 - chance(d within 70)');
    expect(measures.share.estimate / 2 ** -80).toBeCloseTo(1, 7);
    expect(measures.late.error).toBeGreaterThan(Math.abs(measures.late.estimate));
  });
});

describe('refusals', () => {
  test.each([
    [model('mg1'), {}, /unbounded: Waiting\.n/],
    [model('mm1'), { maxStates: 5000 }, /more than 5,000 states: Queue\.n has reached/],
    [model('mm1'), { maxMegabytes: 1 }, /more than 1 MB: Queue\.n/],
    [model('infinite-server').replace('triangular(1, 1.5, 3.5)', 'exp(1)'), { maxStates: 5000 }, /count\(Job\)/],
    ['L := b; c; L system a @ exp(1); L measure r = throughput(a)', {}, /no time passes: b .* after a/],
    ['L(n) := b; L(n + 1) system L(0) measure r = average(L.n)', { maxStates: 5000 }, /L\.n has reached/],
    ['P(n) := a @ exp(n); P(n - 2) system P(1) measure r = throughput(a)', {}, /rate = -1/],
    ['P(n) := a @ exp(n); P(-1) + [n < 0] -> b; P(1) system P(1) measure r = throughput(a)', {}, /rate = -1/],
    ['P(n) := a @ exp(1) weight (n); P(n - 2) system P(1) measure r = throughput(a)', {}, /weight is -1/],
    ['P(n) := a @ exp(1); P(1 / n) system P(0) measure r = average(P.n)', {}, /Infinity, not a finite number/],
    ['P := a @ erlang(1e9, 1); P system P measure r = throughput(a)', {}, /phases/],
    ['P := a @ X; P system P measure r = throughput(a)', {}, /X has no distribution/],
    ['P := a @ exp(1); (P |[a]| P) system P measure r = throughput(a)', {}, /no Markov chain can be built/],
  ])('case %#', async (text, options, message) => {
    const error = await solved(text, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SpecError);
    expect(error.message).toMatch(message);
  });

  test('a limit must be positive', () => expect(solved(model('tandem'), { maxStates: 0 })).rejects.toThrow(UsageError));
});

test('any name may be a measure’s', async () => {
  const { measures } = await solved(
    'P := constructor @ exp(2); P system P measure "__proto__" = throughput(constructor)',
  );
  expect(Object.entries(measures)).toEqual([['__proto__', { estimate: 2, method: 'exact', status: 'ok' }]]);
});
