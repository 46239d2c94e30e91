// The figures of docs/performance.md, each a ratio of two measurements made one after the other. Run it on a quiet machine:
//   npm run bench [-- --rounds 5] [-- --only ring] [-- --examples]
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, only: { type: 'string' }, examples: { type: 'boolean' } },
});
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const MAIN = here('../../dist/src/cli/main.js');
const PRINT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

// Settings such as NODE_EXTRA_CA_CERTS slow the start of every Node process, which would flatter the start-up ratio.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

function measure(command, args) {
  const began = performance.now();
  const { stdout, stderr, status } = spawnSync(command, args.map(String), { encoding: 'utf8', env });
  const wall = (performance.now() - began) / 1000;
  assert([0, 3].includes(status), stderr);
  return { ...JSON.parse(stdout || '{}'), wall, peak: Number(stderr?.match(/peak (\d+)/)?.[1]) / 1024 };
}

const node = (...args) => measure(process.execPath, args);
const sets = (constants) => Object.entries(constants).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
const run = (file, ...flags) =>
  node('--import', PRINT_MEMORY, MAIN, 'run', here(file), '--json', '--seed', 1, ...flags);
const rate = ({ events, seconds }) => events / seconds / 1e6;
const speed = (file, events, ...flags) => rate(run(file, '--events', events, '--threads', 1, ...flags));
const yardstick = () => rate(node(here('mm1-loop.mjs')));
const queue = () => speed('../models/mm1.spa', 3e7, '--measure', 'length');
const line = (N) => speed('../models/line.spa', 1e7, ...sets({ N }));
const clients = (file) =>
  [
    { N: 1000, M: 20 },
    { N: 10, M: 2 },
  ].map((size) => speed(file, 5e6, ...sets(size)));
const copies = (N) => speed('models/copies.spa', 1e7, ...sets({ N }));
const compile = (stations) => node('--import', PRINT_MEMORY, here('compile.mjs'), stations);
const peak = (events) => run('../models/mm1.spa', '--events', events, '--threads', 1).peak;

function threads() {
  const [two, one] = [2, 1].map((count) => run('../models/mm1.spa', '--events', 2e8, '--threads', count));
  assert.deepEqual(two.measures, one.measures);
  return [rate(two), rate(one)];
}

/** One start is too short to time well, so these are the medians of several in turn. */
function startUp() {
  const commands = [
    [MAIN, 'run', here('../models/token-ring.spa'), '--json', '--seed', 1],
    ['-e', 0],
  ];
  const rounds = Array.from({ length: 9 }, () => commands.map((args) => node(...args).wall));
  return commands.map((_, i) => rounds.map((pair) => pair[i]).sort((a, b) => a - b)[4]);
}

const RATE = 'million events/s';
const model = (name, ...flags) => speed(`models/${name}.spa`, 2e7, ...flags);
const jobs = () => model('jobs', '--measure', 'sojourn');
const againstYardstick = (name, own) => [`${name} against the yardstick`, RATE, () => [own(), yardstick()]];
const growth = (name, file, constants) => [name, RATE, () => [model(file, ...sets(constants)), model(file)]];
const cyclic = (...flags) => speed('../models/cyclic-queues.spa', 2e7, '--measure', 'relative', ...flags);

const ROWS = [
  againstYardstick('M/M/1 with a process for each job', jobs),
  ...['stations', 'fork-join-jobs', 'call-centre', 'deadline', 'request-reply', 'shortest-job', 'sharing'].map((name) =>
    againstYardstick(`\`${name}\``, () => model(name)),
  ),
  againstYardstick('`examples/retries`', () => speed('../../examples/retries.spa', 2e7)),
  againstYardstick('M/M/1 as a counter', queue),
  againstYardstick('Token ring', () => speed('../models/token-ring.spa', 3e7, '--measure', 'utilisation')),
  againstYardstick('Line of 10 stations', () => line(10)),
  ['Line of 1,000 against the line of 10', RATE, () => [line(1000), line(10)]],
  growth('1,200 agents against 12', 'call-centre', { agents: 1200, rate: 300 }),
  growth('Sharing at load 0.99 against 0.6', 'sharing', { lambda: 0.99 }),
  growth('Shortest of 1,000 queues against 3', 'shortest-queue', { N: 1000 }),
  growth('Two choices among 1,000 against 4', 'two-choices', { N: 1000 }),
  ['1,000 clients and 20 servers against 10 and 2', RATE, () => clients('models/clients.spa')],
  ['The same with numbered clients', RATE, () => clients('models/numbered-clients.spa')],
  ['10,000 live copies against 10', RATE, () => [copies(10000), copies(10)]],
  ['With `--gradient` against without', RATE, () => [cyclic('--gradient', 'lambda'), cyclic()]],
  ['Two threads against one', RATE, threads],
  ['Token ring from start to answer against `node -e 0`', 's', startUp],
  ['Compiling 10,000 components against 1,000', 's', () => [compile(5000).seconds, compile(500).seconds]],
  ['Peak memory at 3e8 events against 3e7', 'MB', () => [peak(3e8), peak(3e7)]],
  [
    'Peak memory with a million live jobs against a thousand',
    'MB',
    () => [1e6, 1e3].map((N) => run('models/crowd.spa', '--runs', 2, '--threads', 1, ...sets({ N })).peak),
  ],
];
if (spawnSync('/usr/bin/python3', ['-c', 'import simpy']).status === 0) {
  const simpy = (file) => rate(measure('/usr/bin/python3', [here(file)]));
  ROWS.push(
    ['M/M/1 with a process for each job against SimPy', RATE, () => [jobs(), simpy('mm1_simpy.py')]],
    ['`call-centre` against SimPy', RATE, () => [model('call-centre'), simpy('call_centre_simpy.py')]],
  );
} else {
  console.error('SimPy is left out: install python3-simpy3 to compare with it.');
}

// With --examples, the rows are the examples instead, but for those that have too few events.
if (options.examples) {
  const names = readdirSync(here('../../examples')).filter((name) => name.endsWith('.spa'));
  const lasts = (name) => run(`../../examples/${name}`, '--events', 1e5, '--threads', 1).events >= 1e5;
  ROWS.length = 0;
  for (const name of names.filter(lasts))
    ROWS.push(againstYardstick(`\`${name}\``, () => speed(`../../examples/${name}`, 2e7)));
}

const digits = (value) => Number(value.toPrecision(3));
console.log('| Measured | Median ratio | Range | The median pair |\n|---|---|---|---|');
for (const [name, unit, pair] of ROWS) {
  if (options.only && !new RegExp(options.only, 'i').test(name)) continue;
  const pairs = Array.from({ length: Number(options.rounds) }, pair).sort(([a, b], [c, d]) => a / b - c / d);
  const ratio = ([a, b]) => digits(a / b);
  const middle = pairs[pairs.length >> 1];
  console.log(
    `| ${name} | ${ratio(middle)} | ${ratio(pairs[0])} to ${ratio(pairs.at(-1))} | ${middle.map(digits).join(' and ')} ${unit} |`,
  );
}
