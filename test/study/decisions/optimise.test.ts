import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BINARY, evaluateFormula, UNARY } from '../../../lang/evaluate.js';
import { optimise, parseVary, UsageError } from '../../../src/index.js';
import { boundsOf } from '../../../src/study/optimise/bounds.js';
import { stochos } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';
import { erlangB, LOSS, OPEN_QUEUE, STORM } from './models.mjs';

const scratch = scratchFolder();
const search = (text, vary, options) => optimise(text, { vary: [vary].flat().map(parseVary), seed: 1, ...options });
const standings = ({ points }) => points.map(({ standing }) => standing);

test('the fewest lines are found, and no more lines than those are simulated', async () => {
  // Erlang's formula gives 0.0514 for 12 lines and 0.0307 for 13.
  const { best, points, status } = await search(LOSS, 'lines=10..15', {
    minimise: 'lines',
    suchThat: 'blocked < 0.05',
  });
  expect([status, best?.set]).toEqual(['ok', { lines: 13 }]);
  expect(standings({ points })).toEqual(['infeasible', 'infeasible', 'infeasible', 'best', 'worse', 'worse']);
  expect(points[2].events).toBeGreaterThan(4 * points[0].events);
  expect(points.slice(4).map(({ events }) => events)).toEqual([0, 0]);
  expect(best?.measures.blocked.low).toBeLessThan(erlangB(8, 13));
  expect(best?.measures.blocked.high).toBeGreaterThan(erlangB(8, 13));
});

test.each([[{ minimise: 'length - room / 100' }], [{ maximise: 'room', suchThat: 'length < 2' }]])(
  'a point that wins only while a storm is not seen is not chosen: %j',
  async (criteria) => {
    const { best, points, status } = await search(STORM, 'room=10,45,200', criteria);
    expect([status, best?.set, points[2].standing]).toEqual(['imprecise', { room: 45 }, 'refused']);
    expect(points[2].reason).toContain('It hangs on');
  },
);

test('a cost that is simulated has its least where theory puts it', async () => {
  // mu + 0.5 / (mu - 0.5) is 1.914 at 1.2, and 1.955 or more at the other points.
  const { best, points, warnings } = await search(OPEN_QUEUE, 'mu=0.25,0.75,1,1.2,1.5,3', { maximise: '-mu - length' });
  expect(best?.set).toEqual({ mu: 1.2 });
  expect(best?.objective.estimate).toBeCloseTo(-1.914, 1);
  expect(Object.keys(best?.measures ?? {})).toEqual(['length', 'served', 'sojourn', 'slow']);
  expect(points[0]).toMatchObject({ standing: 'refused', reason: expect.stringContaining('grows without bound') });
  expect(warnings.join()).toContain('Left out: mu=0.25.');
});

test('points of equal cost are named as not told apart', async () => {
  // Both cost 2.
  const result = await search(OPEN_QUEUE, 'mu=1,1.5', { minimise: 'mu + length' });
  expect(standings(result).sort()).toEqual(['best', 'tied']);
  expect(result.text).toContain('cannot be told apart from');
});

test('a point on the very limit is called borderline, but for the chance that the confidence leaves', async () => {
  const goal = { minimise: 'mu', suchThat: 'length < 1', precision: 0.05, measures: ['length'] };
  const results = [];
  for (let seed = 1; seed <= 20; seed++) results.push(await search(OPEN_QUEUE, 'mu=1,2', { ...goal, seed }));
  const borderline = results.filter((result) => standings(result).join() === 'borderline,best');
  expect(borderline.length).toBeGreaterThanOrEqual(17);
  expect(borderline[0].text).toContain('mu=1 may be better, but lies too near the limit');
});

test('a measure that stays 0 can meet a constraint', async () => {
  const { best } = await search(LOSS, 'lines=5,40', { minimise: 'lines', suchThat: 'blocked < 0.01' });
  expect(best).toMatchObject({ set: { lines: 40 }, measures: { blocked: { status: 'unobserved' } } });
});

test('constraints on constants need no simulation, and a faulty point is left out', async () => {
  const result = await search(OPEN_QUEUE, 'mu=-1,1,2,3', { minimise: 'length', suchThat: ['mu < 3', 'served > 0.1'] });
  expect(standings(result)).toEqual(['error', 'worse', 'best', 'infeasible']);
  expect(result.points[3].events).toBe(0);
});

test('an objective that divides by 0 is refused at once', async () => {
  const { points, status } = await search(OPEN_QUEUE, 'mu=1,2', { minimise: 'length / (mu - 1)' });
  expect([status, ...standings({ points })]).toEqual(['imprecise', 'refused', 'best']);
  expect(points[0].events).toBeLessThan(1e6);
});

test('an interrupted search claims nothing', async () => {
  const result = await search(OPEN_QUEUE, 'mu=1,2', { minimise: 'length', signal: AbortSignal.abort() });
  expect(result).toMatchObject({ status: 'imprecise', best: null, text: expect.stringContaining('interrupted') });
});

test.each([
  [{}, 'give one of --minimise and --maximise'],
  [{ minimise: 'lenght' }, 'Did you mean length?'],
  [{ minimise: 'length <' }, 'cannot read --minimise'],
  [{ minimise: 'length < 1' }, 'it is a condition, not a number'],
  [{ minimise: 'mu', suchThat: 'length' }, 'it is not a condition'],
  [{ minimise: 'average(Queue.n)' }, 'Declare a statistic as a measure'],
  [{ minimise: 'mu\nconst y = 2' }, 'more than one expression'],
])('%j is refused', async (options, message) => {
  const refusal = expect(search(OPEN_QUEUE, 'mu=1,2', options)).rejects;
  await refusal.toThrow(message);
  await refusal.toBeInstanceOf(UsageError);
});

test('bounds hold the value at every point within the bounds of the leaves', () => {
  const number = fc.integer({ min: -8, max: 8 }).map((n) => n / 2);
  const leaf = fc.tuple(number, number, number).map((three) => ({ kind: 'leaf', three: three.sort((a, b) => a - b) }));
  const operand = fc.oneof(
    leaf,
    number.map((value) => ({ kind: 'number', value })),
  );
  const formula = fc.oneof(
    fc.record({ kind: fc.constant('unary'), operator: fc.constantFrom(...Object.keys(UNARY)), operand }),
    fc.record({
      kind: fc.constant('binary'),
      operator: fc.constantFrom(...Object.keys(BINARY)),
      left: operand,
      right: operand,
    }),
  );
  const holds = (made) => {
    const value = evaluateFormula(made, ({ three }) => three[1]);
    const [low, high] = boundsOf(made, ({ three }) => [three[0], three[2]]);
    return Number.isNaN(value) || (low <= value && value <= high);
  };
  fc.assert(fc.property(formula, holds), { seed: 1, numRuns: 20_000 });
});

describe('the command', () => {
  test('says plainly that no point meets a constraint', () => {
    const flags = ['--vary', 'lines=1..12', '--minimize', 'lines', '--such-that', 'blocked < 0.01', '--seed', 1];
    const { status, stdout, stderr } = stochos(['optimize', scratch('loss.spa', LOSS), ...flags]);
    expect([status, stderr]).toEqual([3, '']);
    expect(stdout).toMatch(/No point meets blocked < 0.01, with 95% confidence. blocked is about 0.0\d+ at lines=12/);
  });
});
