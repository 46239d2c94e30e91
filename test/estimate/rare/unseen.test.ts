import { describe, expect, test } from 'vitest';
import { expectNear, measure, run } from '../support.js';

const storm = (service, above, room = 'n < 200') => `
  Server := serve @ joint ${service}; Server
  Queue(n) := [${room}] -> arrive @ exp(if n < ${above} then 0.5 else 1.5); Queue(n + 1) + [n > 0] -> serve; Queue(n - 1)
  system Server |[serve]| Queue(0)
  measure m = average(Queue.n)`;

/** The first line of each is the way into what a run does not see. */
const HIDDEN = {
  'a breakdown written in line': [
    `Server := serve @ joint exp(1); Server + crash @ exp(1e-10); mend @ uniform(0, 2e6); Server
     Queue(n) := arrive @ exp(0.5); Queue(n + 1) + [n > 0] -> serve; Queue(n - 1)
     system Server |[serve]| Queue(0) measure m = average(Queue.n)`,
    'through crash (line 1)',
  ],
  'a rare branch': [
    `Job := work @ exp(1); prob { 1e-11: Stuck, else: Job }
     Stuck := wait @ exp(1e-11); Job
     system Job measure m = throughput(work)`,
    'a branch of the prob on line 1',
  ],
  'a timeout': [
    `Client := reply @ exp(1); Client + timeout @ 25; Down
     Down := recover @ exp(1e-11); Client
     system Client measure m = throughput(reply)`,
    'through timeout (line 1)',
  ],
  'a light weight': [
    `Job := work @ exp(1); (pass weight 1e11; Job + jam weight 1; Stuck)
     Stuck := wait @ exp(1e-11); Job
     system Job measure m = throughput(work)`,
    'through jam (line 1)',
  ],
  'a deadlock': [
    `Job := work @ exp(1); Job + crash @ exp(1e-12); stop
     system Job measure m = throughput(work)`,
    'not seen to leave',
  ],
  'a costly failure within a horizon': [
    `Up := tick @ exp(1); Up + fail @ exp(1e-11); Down
     Down := tick @ exp(1); Down
     system Up measure m = total(10, 1 + 1e11 * count(Down)) + occurrences(10, tick)`,
    'through fail (line 1)',
  ],
  'a slow way to a goal': [
    `Request := done @ exp(1); stop + fail @ exp(1e-10); done @ exp(1e-10); stop
     system Request measure m = first(done)`,
    'through fail (line 1)',
  ],
  'a storm': [storm('exp(1)', 40), 'try stochos solve'],
  'a storm with fixed services': [storm('1', 25), 'Queue('],
  'a storm far out': [storm('exp(1)', 500, 'n < 2000').replace('0.5', '0.9'), 'Queue('],
  'a long delay behind a rare value': [
    `Down := mend @ exp(mean: 4e9); Job
     Job := get @ exp(1); let s ~ exp(1); ([s > 22] -> crash; Down + [s <= 22] -> fine; Job)
     system Job measure m = throughput(get)`,
    'never came to mend (line 1)',
  ],
  'a long delay behind a light weight between partners': [
    `Job := work @ exp(1); (pass; Job + jam; mend @ 1e10; Job)
     Gate := pass weight 1e10; Gate + jam; Gate
     system Job |[pass, jam]| Gate measure m = throughput(work)`,
    'never came to mend (line 1)',
  ],
  'a long delay that needs two long queues at once': [
    `Breaker := trip; reset @ exp(1e-9); Breaker
     Q(n) := [n < 40] -> come @ exp(1); Q(n + 1) + [n > 0] -> go @ exp(2); Q(n - 1) + [n >= 16] -> trip; reset; Q(0)
     system (Q(0) |[trip, reset]| Q(0)) |[trip, reset]| Breaker measure m = throughput(go)`,
    'before reset',
  ],
  'a storm without end': [storm('uniform(0, 2)', 30, 'n >= 0'), 'not seen to leave'],
};

describe('ok is withheld, and the place named, for', () => {
  test.each(Object.keys(HIDDEN))('%s', async (name) => {
    const [text, place] = HIDDEN[name];
    const m = await measure(text, { precision: 0.05 });
    expect(m.status).toBe('imprecise');
    expect(m.reason).toContain(place);
  });
});

describe('nothing is said of', () => {
  test.each([
    ['a full buffer', storm('exp(1)', 300, 'n < 100'), 1],
    ['a storm that is too shallow to last', storm('exp(1)', 40, 'n < 50'), 1],
    ['a short breakdown', HIDDEN['a breakdown written in line'][0].replace('2e6', '20'), 1],
    ['a short delay behind a rare value', HIDDEN['a long delay behind a rare value'][0].replace('4e9', '3e4'), 1],
    [
      'a failure that is switched off, and a timeout that never comes',
      `Up := work @ exp(1); Again + fail @ exp(0); mend @ 1e9; Up + expire @ 1e12; Up
       Again := Up system Up measure m = throughput(work)`,
      1,
    ],
    [
      'a long delay beyond where the probe has found a run never to get',
      `Q(n) := [n < 5000] -> a @ exp(1); Q(n + 1) + [n > 0] -> d @ exp(2); Q(n - 1) + [n == 5000] -> flush; reset @ 1e7; Q(0)
       system Q(0) measure m = average(Q.n)`,
      1,
    ],
    [
      'a count of failures that nothing reads',
      `Unit(k) := work @ exp(1); Unit(k) + fail @ exp(1e-12); Unit(k + 1)
       system Unit(0) measure m = throughput(work)`,
      1,
    ],
    [
      'a buffer that fills once and stays full',
      `Queue(n) := [n < 300] -> arrive @ exp(2); Queue(n + 1) + [n > 0] -> serve @ exp(1); Queue(n - 1)
       system Queue(0) measure m = average(Queue.n)`,
      299,
    ],
  ])('%s', async (_, text, truth) => expectNear(await measure(text, { precision: 0.05 }), truth));
});

test('a run goes on until it has seen a slow regime, where there is time', async () => {
  const text = `Fast := work @ exp(2); Fast + slow @ exp(1e-5); Slow
    Slow := work @ exp(0.2); Slow + fast @ exp(1e-5); Fast
    system Fast measure m = throughput(work)`;
  expectNear(await measure(text, { precision: 0.2 }), 1.1);
});

test('a measure that does not feel the hidden state stays ok', async () => {
  const text = `${storm('exp(1)', 40).replace('system', 'Clock := tick @ exp(1); Clock system Clock ||| (').replace('(0)', '(0))')}
    measure ticks = throughput(tick)`;
  const { measures } = await run(text, { precision: 0.05 });
  expect(measures.m.status).toBe('imprecise');
  expectNear(measures.ticks, 1);
});

test('a run of fixed length gets a warning', async () => {
  const { measures, warnings } = await run(storm('exp(1)', 40), { events: 1e5 });
  expect(measures.m.status).toBe('ok');
  expect(warnings.join()).toContain('m may be far off');
});
