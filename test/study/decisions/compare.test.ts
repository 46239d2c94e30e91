import { describe, expect, test } from 'vitest';
import { compare, loadModel, ThreadPool, UsageError } from '../../../src/index.js';
import { stochos } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';
import { ALTERNATING, OPEN_QUEUE, QUEUE, queueLaw, STANDBY, STORM } from './models.mjs';

const scratch = scratchFolder();
const modelOf = async (text, set = {}) => (await loadModel(text, { set })).model;
const compared = async (text, before, after, options = {}) =>
  compare(await modelOf(text, before), await modelOf(text, after), { seed: 1, ...options });

function expectNear({ estimate, low, high, status }, truth) {
  expect(status).toBe('ok');
  expect(Math.abs(estimate - truth)).toBeLessThanOrEqual(high - low);
}

test('a server that is 1% faster is told apart, for a hundredth of the events', async () => {
  const { measures } = await compared(OPEN_QUEUE, {}, { mu: 1.01 }, { minimise: ['sojourn'], maximise: ['length'] });
  expectNear(measures.sojourn.first, 2);
  expectNear(measures.sojourn.second, 1 / 0.51);
  expectNear(measures.sojourn.difference, 1 / 0.51 - 2);
  expectNear(measures.slow.difference, Math.log(10) * (1 / 0.51 - 2));
  expectNear(measures.served.difference, 0);
  expect(measures.sojourn.saving).toBeGreaterThan(100);
  expect(Object.values(measures).map(({ verdict }) => verdict)).toEqual(['worse', 'no-difference', 'better', 'lower']);
  expect(measures.served.text).toMatch(/^served shows no difference larger than /);
});

test('no difference is given where a design hangs on what its run has not seen', async () => {
  const { difference } = (await compared(STORM, { room: 45 }, { room: 200, mu: 1.1 })).measures.length;
  expect([difference.status, difference.reason]).toEqual([
    'imprecise',
    expect.stringMatching(/second design: It hangs on/),
  ]);
  const { warnings } = await compared(STORM, { room: 45 }, { room: 200, mu: 1.1 }, { events: 1e5 });
  expect(warnings).toEqual([expect.stringMatching(/^In the second design: length may be far off/)]);
});

test('runs from the start are paired one by one', async () => {
  const { life } = (await compared(STANDBY, {}, { repair: 2.2 })).measures;
  expectNear(life.difference, 0.2);
  expect(life.saving).toBeGreaterThan(4);
});

test('batches are paired where there are no cycles', async () => {
  const { busy } = (await compared(ALTERNATING, {}, { work: 1.05 })).measures;
  expect(busy.first.method).toBe('batch-means');
  expectNear(busy.difference, 1.05 / 2.05 - 0.5);
  expect(busy.saving).toBeGreaterThan(10);
});

test('paths that never parted do not make a difference of exactly 0', async () => {
  const { length } = (await compared(QUEUE, { room: 24 }, { room: 25 }, { measures: ['length'] })).measures;
  expect(length.verdict).toBe('no-difference');
  expect(length.difference.high).toBeGreaterThan(queueLaw(0.5, 25).length - queueLaw(0.5, 24).length);
});

test('what only one design shows has a difference', async () => {
  const { lost } = (await compared(QUEUE, { room: 3 }, { room: 60 }, { measures: ['lost'] })).measures;
  expect(lost.second.status).toBe('unobserved');
  expectNear(lost.difference, -queueLaw(0.5, 3).lost);
});

test('a design without a value is named', async () => {
  const { length } = (await compared(OPEN_QUEUE, {}, { mu: 0.25 }, { measures: ['length'], maxSeconds: 8 })).measures;
  expect(length).toMatchObject({ verdict: 'unknown', difference: { estimate: null, status: 'unstable' } });
  expect(length.difference.reason).toMatch(/^In the second design: Queue.n grows/);
});

test('a budget is spent on each design, and is paired too', async () => {
  const { events, measures } = await compared(OPEN_QUEUE, {}, { mu: 1.01 }, { measures: ['length'], events: 4e5 });
  expect(events / 8e5).toBeCloseTo(1, 1);
  expectNear(measures.length.difference, 0.5 / 0.51 - 1);
  expect(measures.length.saving).toBeGreaterThan(100);
});

test('an interrupted comparison says so', async () => {
  const { measures } = await compared(OPEN_QUEUE, {}, { mu: 2 }, { signal: AbortSignal.abort() });
  expect(measures.length.difference.status).toBe('imprecise');
});

test('threads give the same digits', async () => {
  const models = [await modelOf(OPEN_QUEUE), await modelOf(OPEN_QUEUE, { mu: 1.01 })] as const;
  const pool = new ThreadPool({ threads: 2, shortSeconds: 0 });
  const options = { seed: 1, measures: ['length'], events: 4e6 };
  const shared = await compare(...models, { ...options, runners: [pool.runner(models[0]), pool.runner(models[1])] });
  await pool.close();
  expect(shared.measures).toEqual((await compare(...models, options)).measures);
});

test('measures are matched by name', async () => {
  const [open, finite, standby] = await Promise.all([OPEN_QUEUE, QUEUE, STANDBY].map((text) => modelOf(text)));
  const { measures, warnings } = await compare(open, finite, { seed: 1, events: 1e5 });
  expect(Object.keys(measures)).toEqual(['length', 'served']);
  expect(warnings).toContain('Only one of the designs has sojourn, slow and lost.');
  await expect(compare(open, standby)).rejects.toThrow('have no measure in common');
  await expect(compare(open, open, { minimise: ['slow'], maximise: ['slow'] })).rejects.toThrow(UsageError);
});

describe('the command', () => {
  const file = scratch('queue.spa', OPEN_QUEUE);

  test('sets constants in both files', () => {
    const other = scratch('faster.spa', OPEN_QUEUE.replace('mu = 1', 'mu = 2'));
    const { stdout, status } = stochos(['compare', file, other, '--set', 'lambda=0.25', '--seed', 1, '--json']);
    expect(status).toBe(0);
    expectNear(JSON.parse(stdout).measures.sojourn.difference, 1 / 1.75 - 1 / 0.75);
  });

  test('gives the verdict in words', () => {
    const { stdout } = stochos(['compare', file, '--against', 'mu=2', '--minimize', 'length', '--seed', 1]);
    expect(stdout).toMatch(/With mu=2:\n {2}length is better: lower by 0\.6\d+ to 0\.6\d+/);
  });

  test('needs a second design', () => {
    expect(stochos(['compare', file])).toMatchObject({ status: 2, stderr: expect.stringContaining('--against') });
  });
});
