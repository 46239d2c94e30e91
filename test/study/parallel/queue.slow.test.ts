// Against a real redis-server, started here on a free loopback port. Workers are the built command.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import type { RunResult } from '../../../src/estimate/results/result.js';
import { simulate } from '../../../src/estimate/run/simulate.js';
import { loadAndBundle } from '../../../src/study/parallel/bundle.js';
import { WorkQueue } from '../../../src/study/parallel/queue.js';
import { RedisLink } from '../../../src/study/parallel/redis.js';
import { redisAddress } from '../../../src/study/parallel/redis-address.js';
import { VERSION } from '../../../src/version.js';
import { background, stochosInBackground, until } from '../../support/background.js';
import { ROOT, stochos } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis) process.stderr.write('SKIPPED: the tests of --queue need redis-server, which is not installed\n');

const hasOpenSsl = spawnSync('openssl', ['version']).status === 0;
if (!hasOpenSsl) process.stderr.write('SKIPPED: the tests of rediss:// need openssl, which is not installed\n');

const scratch = scratchFolder();
const MM1 = 'test/models/mm1.spa';
const source = { name: MM1, text: readFileSync(ROOT + MM1, 'utf8') };

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

it('says so when there is no Redis, without the password', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  for (const command of [['run', MM1], ['sweep', MM1, '--vary', 'mu=1,2'], ['worker']]) {
    const { status, stderr } = stochos([...command, '--queue', `redis://:secret@${address}`]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`cannot use Redis at redis://${address}`)]);
    expect(stderr).not.toContain('secret');
  }
});

it('says how to install bullmq where it is missing', async () => {
  mkdirSync(scratch('bare/node_modules'), { recursive: true });
  for (const name of ['dist', 'package.json']) cpSync(ROOT + name, scratch(`bare/${name}`), { recursive: true });
  for (const name of readdirSync(`${ROOT}node_modules`).filter((each) => each !== 'bullmq')) {
    symlinkSync(`${ROOT}node_modules/${name}`, scratch(`bare/node_modules/${name}`), 'junction');
  }
  const job = background(process.execPath, [
    scratch('bare/dist/src/cli/main.js'),
    'worker',
    '--queue',
    `redis://127.0.0.1:${await freePort()}`,
  ]);
  expect([await job.ended, job.stderr]).toEqual([1, expect.stringContaining('npm install bullmq')]);
});

it('reads the forms of an address', () => {
  expect(redisAddress('rediss://me:p%40ss@[::1]:7000/2').options).toMatchObject({
    host: '::1',
    port: 7000,
    db: 2,
    username: 'me',
    password: 'p@ss',
    tls: {},
  });
  for (const text of ['', 'host:7000', 'http://host', 'redis://', 'redis://host/x', 'redis://me:12#34'])
    expect(() => redisAddress(text)).toThrow('a queue is named as');
});

it.each(['12#34', 'a/b?c', 'a@b:c', '100%'])('takes the password %s as it stands, and never shows it', (password) => {
  const { text, options } = redisAddress(`redis://me:${password}@localhost:7000`);
  expect([text, options.username, options.password]).toEqual(['redis://localhost:7000', 'me', password]);
});

describe.skipIf(!hasRedis)('with Redis', () => {
  let port: number;
  let url: string;
  let redis: ReturnType<typeof background>;
  let cleanups: (() => unknown)[];

  async function started(job, words) {
    cleanups.push(() => job.stop());
    await job.says(words);
    return job;
  }
  function startRedis(...more) {
    mkdirSync(scratch(`redis-${port}`), { recursive: true });
    const settings = ['--bind', '127.0.0.1', '--port', port, '--dir', scratch(`redis-${port}`), '--save', '', ...more];
    return started(background('redis-server', settings), 'Ready to accept');
  }
  const startWorker = () => started(stochosInBackground(['worker', '--queue', url, '--threads', 1]), 'takes jobs');
  async function closing(opening) {
    const opened = await opening;
    cleanups.push(() => opened.close());
    return opened;
  }

  beforeEach(async () => {
    cleanups = [];
    port = await freePort();
    url = `redis://127.0.0.1:${port}`;
    redis = await startRedis('--appendonly', 'yes');
  });
  afterEach(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });

  const SETTINGS = { seed: 1, events: 2e7, measures: ['length'] };
  let alone: RunResult;

  /** Calls `upset` once two chunks are in. Without `here`, the run gets no chunk but from a worker. */
  async function expectSameDigits(upset, here = false) {
    const { model, bundle } = await loadAndBundle(source);
    alone ??= await simulate(model, SETTINGS);
    const notices = [];
    const queue = await closing(WorkQueue.connect(url, { onNotice: (text) => notices.push(text) }));
    const runner = {
      async *run(assignment) {
        const local = here ? assignment.local : () => Promise.reject(new Error('a chunk was computed here'));
        for await (const result of queue.runner(bundle).run({ ...assignment, local })) {
          yield result;
          if (result.chunk === 1) await upset(notices);
        }
      },
    };
    const result = await simulate(model, { ...SETTINGS, runner });
    expect([result.measures, result.events]).toEqual([alone.measures, alone.events]);
    return queue;
  }

  it('a rare measure gets the same digits from a worker', async () => {
    await startWorker();
    const text = `Part := fail @ weibull(2, 2500); Failed  Failed := stop
      system par i in 1..8: Part  measure lost = 1 - at(100, count(Failed) < 3)`;
    const { model, bundle } = await loadAndBundle({ name: 'parts.spa', text });
    const queue = await closing(WorkQueue.connect(url));
    const local = () => Promise.reject(new Error('a chunk was computed here'));
    const runner = { run: (assignment) => queue.runner(bundle).run({ ...assignment, local }) };
    const settings = { seed: 1, method: 'importance-sampling', runs: 64 };
    const { measures } = await simulate(model, { ...settings, runner });
    expect([measures.lost.status, measures]).toEqual(['ok', (await simulate(model, settings)).measures]);
  });

  it('run and sweep send the spec, its data and its constants, and get the same digits', async () => {
    const worker = await startWorker();
    scratch('times.csv', 'time\n1\n2\n6\n');
    const spec = scratch(
      'data.spa',
      'const k = 1  P := a @ empirical("times.csv", "time"); b @ exp(k); P  system P  measure r = throughput(a)',
    );
    const common = ['--seed', 1, '--csv'];
    for (const command of [
      ['run', spec, '--set', 'k=3', '--precision', 0.001],
      ['sweep', spec, '--vary', 'k=1,2', '--events', 1e5],
    ]) {
      const { status, stdout, stderr } = stochos([...command, ...common, '--queue', url]);
      expect([status, stdout, stderr]).toEqual([0, stochos([...command, ...common]).stdout, '']);
    }
    expect(await worker.stop('SIGTERM')).toBe(0);
    expect(Number(/chunks done: (\d+)/.exec(worker.stderr)[1])).toBeGreaterThan(2);
  });

  it('a worker killed in mid-chunk changes no digit', async () => {
    const link = await closing(RedisLink.open(url));
    // With a name on the roll throughout, the run waits for the chunk and does not compute it itself.
    await link.sign({ id: 'absent', version: VERSION, threads: 1 }, 600_000);
    const doomed = await startWorker();
    async function killInMidChunk() {
      await until(async () => (await link.queue.getActiveCount()) > 0);
      await doomed.stop();
      expect(await link.queue.getActiveCount()).toBe(1);
      await startWorker();
    }
    await Promise.all([expectSameDigits(() => {}), killInMidChunk()]);
  });

  it.each([
    ['with', ['--appendonly', 'yes']],
    ['without', ['--appendonly', 'no']],
  ])('Redis killed and restarted %s persistence changes no digit', async (_, settings) => {
    await startWorker();
    const queue = await expectSameDigits(async (notices) => {
      await redis.stop();
      await until(() => notices.some((text) => text.includes('does not answer')));
      await startRedis(...settings);
      await until(() => notices.at(-1).includes('are back'));
    });
    expect(queue.tasksDone).toBeGreaterThan(6);
  });

  it('a run goes on by itself when Redis is gone for good', async () => {
    await startWorker();
    await expectSameDigits(() => redis.stop(), true);
  });

  it('says so when there is no worker, or only one of another version', async () => {
    await expect(WorkQueue.connect(url, { waitSeconds: 0 })).rejects.toThrow(`no worker takes jobs from ${url}\n`);
    await (await closing(RedisLink.open(url))).sign({ id: 'old', version: '0.0.1', threads: 4 }, 60_000);
    await expect(WorkQueue.connect(url, { waitSeconds: 0 })).rejects.toThrow('those of version 0.0.1 decline');
  });

  it('a worker declines what it cannot do, reads no file of its own, and goes on', async () => {
    await startWorker();
    const { queue } = await closing(RedisLink.open(url));
    const text = `P := a @ empirical(${JSON.stringify(scratch('local.csv', 'time\n1\n'))}, "time"); P  system P`;
    const job = {
      format: 1,
      version: VERSION,
      key: 'k',
      chunk: 0,
      plan: {},
      spec: { name: 'a.spa', text, set: [], data: [] },
    };
    for (const [data, reason] of [
      [{ ...job, version: '0.0.1' }, 'declined: the job is for Stochos 0.0.1'],
      [{ ...job, spec: 7 }, 'declined: the job is not a chunk'],
      [job, 'did not come with the spec'],
    ]) {
      const { id } = await queue.add('chunk', data);
      await until(async () => (await queue.getJobState(id)) === 'failed');
      expect((await queue.getJob(id)).failedReason).toContain(reason);
    }
  });

  const ask = (...words) =>
    spawnSync('redis-cli', ['-h', '127.0.0.1', '-p', `${port}`, ...words], { encoding: 'utf8' }).stdout.trim();
  const jobKeys = () =>
    ask('KEYS', 'bull:*:*-*-*')
      .split('\n')
      .filter((key) => key !== '' && !key.endsWith(':lock'));

  function addUser(rights) {
    expect(ask('ACL', 'SETUSER', 'me', 'on', '>12#34', ...rights.split(' '))).toBe('OK');
    url = url.replace('//', '//me:12#34@');
  }

  it('compare and optimise get the same digits from workers', async () => {
    const worker = await startWorker();
    for (const command of [
      ['compare', MM1, '--against', 'mu=1.01', '--events', 1e6],
      ['optimise', MM1, '--vary', 'mu=1,2', '--minimise', 'mu', '--such-that', 'length < 9.5'],
    ]) {
      const [shared, alone] = [['--queue', url], []].map((more) => ({
        ...JSON.parse(stochos([...command, '--seed', 1, '--json', ...more]).stdout),
        seconds: 0,
      }));
      expect(shared).toEqual(alone);
    }
    await worker.stop('SIGTERM');
    expect(Number(/chunks done: (\d+)/.exec(worker.stderr)[1])).toBeGreaterThan(64);
  });

  it('the rights that the messages name are enough, though they lack INFO', async () => {
    addUser('~stochos:* ~bull:stochos-* +@all -@dangerous');
    const worker = await startWorker();
    await expectSameDigits(() => {});
    expect(worker.stderr).not.toMatch(/refuses|INFO|\b34\b/);
  });

  it('a worker that may not touch the jobs does not start', () => {
    addUser('~stochos:* +@all');
    const { status, stderr } = stochos(['worker', '--queue', url]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/NOPERM.*\nThe user needs these rights/)]);
  });

  it('a worker that loses a right says so, and so does a run, until it has it back', async () => {
    const own = url;
    addUser('~* +@all');
    const worker = await startWorker();
    ask('ACL', 'SETUSER', 'me', '-bzpopmin');
    await worker.says('Redis refuses this worker: NOPERM');
    await expect(WorkQueue.connect(own, { waitSeconds: 0 })).rejects.toThrow('Redis refuses one: NOPERM');
    ask('ACL', 'SETUSER', 'me', '+bzpopmin');
    await worker.says('Redis is back');
    await expectSameDigits(() => {});
    expect(worker.stderr.match(/refuses/g)).toHaveLength(1);
  });

  it('a run that ends with jobs in hand leaves none that lasts', async () => {
    await startWorker();
    expect(stochos(['run', MM1, '--seed', 1, '--precision', 0.02, '--queue', url]).status).toBe(0);
    expect(Number(ask('XLEN', `bull:stochos-${VERSION}:events`))).toBeGreaterThan(0);
    expect(jobKeys().filter((key) => ask('TTL', key) === '-1')).toEqual([]);
  });

  it('the jobs of a run that is killed expire', async () => {
    await (await closing(RedisLink.open(url))).sign({ id: 'absent', version: VERSION, threads: 1 }, 600_000);
    const run = stochosInBackground(['run', MM1, '--events', 2e7, '--queue', url]);
    cleanups.push(() => run.stop());
    const haveSeconds = (most) => () =>
      jobKeys().filter((key) => Math.abs(ask('TTL', key) - most / 2) <= most / 2).length === 4;
    await until(haveSeconds(86_400));
    await run.stop();
    expect(haveSeconds(600)()).toBe(false);
    await startWorker();
    await until(haveSeconds(600));
  });

  it('names an evicting policy as the cause of a missing worker', async () => {
    ask('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
    await expect(WorkQueue.connect(url, { waitSeconds: 0 })).rejects.toThrow(
      'the cause is that its maxmemory-policy is allkeys-lru',
    );
    expect((await startWorker()).stderr).toContain('set it to noeviction');
  });

  describe.skipIf(!hasOpenSsl)('over TLS', () => {
    const [key, cert] = [scratch('key.pem'), scratch('cert.pem')];
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert };
    beforeEach(() => {
      const request =
        'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
      expect(spawnSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert]).status).toBe(0);
    });

    it('a run has the same digits, and an unknown certificate is refused', async () => {
      await redis.stop();
      const secure = await freePort();
      await startRedis(
        '--tls-port',
        secure,
        '--tls-cert-file',
        cert,
        '--tls-key-file',
        key,
        '--tls-auth-clients',
        'no',
      );
      const queue = ['--queue', `rediss://localhost:${secure}`];
      expect(stochos(['worker', ...queue])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('NODE_EXTRA_CA_CERTS'),
      });
      await started(stochosInBackground(['worker', ...queue, '--threads', 1], { env }), 'takes jobs');
      const command = ['run', MM1, '--events', 5e6, '--seed', 1, '--csv'];
      expect(stochos([...command, ...queue], { env }).stdout).toBe(stochos(command).stdout);
    });

    it('the name of the server is sent', async () => {
      const server = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }).listen(0, '127.0.0.1');
      cleanups.push(() => server.close());
      await once(server, 'listening');
      const worker = stochosInBackground(['worker', '--queue', `rediss://localhost:${server.address().port}`], { env });
      cleanups.push(() => worker.stop());
      const [socket] = await once(server, 'secureConnection');
      socket.destroy();
      expect(socket.servername).toBe('localhost');
    });
  });

  it('takes a password from the environment, and asks for one', async () => {
    await redis.stop();
    await startRedis('--requirepass', 'secret');
    await expect(RedisLink.open(url)).rejects.toThrow('STOCHOS_REDIS_PASSWORD');
    const env = { ...process.env, STOCHOS_REDIS_PASSWORD: 'secret' };
    await started(stochosInBackground(['worker', '--queue', url, '--threads', 1], { env }), 'takes jobs');
    expect(await (await closing(RedisLink.open(url.replace('//', '//:secret@')))).roll()).toHaveLength(1);
  });
});
