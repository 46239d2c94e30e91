import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { UsageError } from '../../../src/errors.js';
import { loadAndBundle } from '../../../src/study/parallel/bundle.js';
import { mergeShards } from '../../../src/study/parallel/merge.js';
import { runShard } from '../../../src/study/parallel/shards.js';
import { overflowOf, PANEL } from '../../bench/rare-panel.mjs';
import { ROOT } from '../../support/command.js';
import { expectNear, measure, queue, run } from '../support.js';

const named = (start) => PANEL.find(({ name }) => name.startsWith(start));
const small = overflowOf(25);

describe('run turns to a rare-event method by itself', () => {
  test.each(['RAID', '4 of 8', 'Four rare branches', '3 of 5'].map(named))('$name', async ({ spec, truth }) => {
    const { x } = (await run(spec, { precision: 0.2 })).measures;
    expect(x.method).toBe('importance-sampling');
    expectNear(x, truth);
  });

  test('for the rare statistic alone', async () => {
    const { measures } = await run(`${overflowOf(40).spec} measure length = average(Queue.n)`, { precision: 0.1 });
    expectNear(measures.x, overflowOf(40).truth);
    expectNear(measures.length, 1.5);
    expect([measures.x.method, measures.length.method]).toEqual(['importance-sampling', 'regenerative']);
  });

  test.each(['1 - average(count(Down) < 4)', '-log(1 - average(count(Down) < 4))'])('for %s', async (formula) => {
    const { spec, truth } = named('4 of 7');
    const text = spec.replace('average(count(Down) >= 4)', formula);
    const { x } = (await run(text, { precision: formula.startsWith('-') ? 0.01 : 0.2 })).measures;
    expectNear(x, formula.startsWith('-') ? -Math.log(truth) : truth);
  });

  test('also where its first run reaches the goal by luck', async () => {
    // Each of these runs is short with chance 1/4. The others take some 1e9 events.
    const text = `Start := tau; prob { 0.25: Failed, else: Up(0) }
      Up(n) := [n < 28] -> up @ exp(1); Up(n + 1) + [n > 0] -> down @ exp(2); Up(n - 1) + [n == 28] -> tau; Failed
      Failed := crash; stop
      system Start measure m = first(crash)`;
    for (let seed = 1; seed <= 6; seed++)
      expectNear(await measure(text, { precision: 0.25, seed }), 0.75 * (2 ** 29 - 30));
  });

  test('but gives up a dear pilot where a plain run sees the event', async () => {
    const text = readFileSync(`${ROOT}examples/call-graph.spa`, 'utf8');
    // The trial comes after a million events. `timedOut` would take a billion, so the run is stopped once it is past that.
    const stopper = new AbortController();
    const onProgress = ({ result }) => result.measures.latency.cycles > 50_000 && stopper.abort();
    const { measures } = await run(text, { maxSeconds: Infinity, precision: 0.01, signal: stopper.signal, onProgress });
    expect([measures.latency.status, measures.timedOut.method]).toEqual(['ok', 'regenerative']);
  });

  test('but not with a fixed length', async () => {
    expect((await run(overflowOf(50).spec, { events: 1e4 })).measures.x.status).toBe('unobserved');
  });
});

describe('a method that is asked for', () => {
  test.each(['importance-splitting', 'importance-sampling'])('%s', async (method) => {
    const { x } = (await run(small.spec, { method, runs: 40 })).measures;
    expect(x.method).toBe(method);
    expectNear(x, small.truth);
  });

  test('takes the function of --importance', async () => {
    const options = { method: 'importance-splitting', runs: 40, importance: 'Queue.n / 2' };
    const { measures, notes } = await run(small.spec, options);
    expectNear(measures.x, small.truth);
    expect(notes.join()).toContain('13 cells, on the values of Queue.n / 2');
  });

  test('leaves to auto what it does not cover', async () => {
    const m = await measure(queue('exp(0.5)', 'exp(1)', 'measure m = delay(arrive -> depart)'), {
      method: 'importance-sampling',
      precision: 0.1,
    });
    expect(m.method).toBe('regenerative');
    expectNear(m, 2);
  });

  test('is right where the goal may also come at once', async () => {
    const text = `Start := tau; prob { 0.5: Failed, else: Up(0) }
      Up(n) := [n < 18] -> up @ exp(1); Up(n + 1) + [n > 0] -> down @ exp(2); Up(n - 1) + [n == 18] -> tau; Failed
      Failed := crash; stop
      system Start measure m = first(crash)`;
    // Half of the repeats meet the goal at once, and count for nothing in the effective size.
    expectNear(await measure(text, { method: 'importance-sampling', runs: 64 }), (2 ** 19 - 20) / 2);
  });

  // Each second route loses far more than the buffer does.
  test.each([
    ['a drawn value', 'Check := test @ exp(1); let s ~ exp(1); (if s > 18 then Lose else Check)  Lose := lose; Check'],
    ['a weight', 'Check := test @ exp(1); (pass weight 1e8; Check + lose; Check)'],
    ['a rare atom', 'Check := test @ mix(1e-8: 5, else: exp(10)); Again + lose @ 4.9; Again  Again := Check'],
  ])('says that it may leave out a route through %s', async (_, check) => {
    const text = `${check}\n${overflowOf(50).spec.replace('system (', 'system Check ||| ((').replace('Queue(0)\n', 'Queue(0))\n')}`;
    const { x } = (await run(text.replace(' / throughput(arrive)', ''), { method: 'importance-sampling', runs: 32 }))
      .measures;
    expect([x.status, x.reason]).toEqual(['imprecise', expect.stringContaining('route through lose (line 1)')]);
  });

  test('minds no such step that comes after the goal', async () => {
    const text = `Up(n) := [n < 30] -> up @ exp(1); Up(n + 1) + [n > 0] -> down @ exp(2); Up(n - 1) + [n == 30] -> crash; Down
      Down := reboot weight 9; Up(0) + replace; wait @ 1e15; Up(0)
      system Up(0) measure m = first(crash)`;
    expectNear(await measure(text, { precision: 0.2 }), 2 ** 31 - 32);
  });

  test('says that too few repeats are imprecise', async () => {
    const { x } = (await run(small.spec, { method: 'importance-splitting', runs: 12 })).measures;
    expect(x.status).toBe('imprecise');
    expect(x.reason).toContain('count for only');
  });

  test.each([
    [queue('exp(0.2)', 'pareto(3, 1)', 'measure m = average(Queue.n > 500)'), 'Pareto'],
    ['P(n) := a @ exp(1); P(1 - n) system P(0) measure m = average(P.n == 2)', 'may be impossible'],
    [
      'P := a @ exp(1); P + b @ exp(1e-9); Q  Q := c @ exp(1e-9); P system P measure m = throughput(c)',
      'seldom enters',
    ],
  ])('declines by name: %s', async (text, why) => {
    const m = await measure(text, { method: 'importance-sampling' });
    expect(m.status).toBe('inapplicable');
    expect(m.reason).toContain(why);
  });

  test('gives the same digits in shards', async () => {
    const spec = `${named('4 of 8').spec} measure y = 1 - at(100, count(Failed) < 3)`;
    const settings = { seed: 1, method: 'importance-sampling', runs: 150 };
    const { bundle } = await loadAndBundle({ name: 'test.spa', text: spec }, {});
    const files = [];
    for (const index of [1, 2]) {
      const shard = await runShard(bundle, { ...settings, threads: 1, shard: { index, count: 2 } });
      expect(shard.chunks[0].length).toBeGreaterThan(0);
      files.push({ name: `${index}.json`, text: JSON.stringify(shard) });
    }
    expect((await mergeShards(files, { threads: 1 })).measures).toEqual((await run(spec, settings)).measures);
  });
});

test.each([
  [{ importance: 'Queue.m' }, 'm'],
  [{ importance: 'Queue.n +' }, 'cannot be read'],
  [{ importance: '3' }, 'the same in every state'],
  [{ importance: 'Queue.n) + average(Queue.n' }, 'more than one'],
  [{ importance: 'Queue.n', method: 'batch-means' }, 'cannot go with --method batch-means'],
])('%j is refused', async (options, text) => {
  const error = await run(small.spec, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(text);
});
