// Models with known answers, for the tests of `compare` and `optimise` and for the rates in test/bench/decisions.mjs.

export const QUEUE = `
const lambda = 0.5
const mu = 1
const room = 1000000
Source := arrive @ exp(lambda); Source
Server := depart @ joint exp(mu); Server
Queue(n) := [n < room] -> arrive; Queue(n + 1) + [n >= room] -> arrive; lose; Queue(n) + [n > 0] -> depart; Queue(n - 1)
system (Source ||| Server) |[arrive, depart]| Queue(0)
measure length = average(Queue.n)
measure served = throughput(depart)
measure lost = throughput(lose) / throughput(arrive)`;

export const OPEN_QUEUE = `
const lambda = 0.5
const mu = 1
Source := arrive @ exp(lambda); Source
Server := depart @ joint exp(mu); Server
Queue(n) := arrive; Queue(n + 1) + [n > 0] -> depart; Queue(n - 1)
system (Source ||| Server) |[arrive, depart]| Queue(0)
measure length = average(Queue.n)
measure served = throughput(depart)
measure sojourn = delay(arrive -> depart)
measure slow = quantile(0.9, arrive -> depart)`;

export const LOSS = `
const load = 8
const lines = 10
Trunk(n) := [n < lines] -> call @ exp(load); Trunk(n + 1) + [n == lines] -> block @ exp(load); Trunk(n)
          + [n > 0] -> end @ exp(n); Trunk(n - 1)
system Trunk(0)
measure blocked = average(Trunk.n == lines)`;

/** A pair that fails only if the second part does so before the first is repaired. */
export const STANDBY = `
const repair = 2
Up := fail @ exp(1); Degraded
Degraded := mend @ exp(repair); Up + down @ exp(1)
system Up
measure life = first(down)`;

/** No clock is ever new while the other is, so there are no cycles. */
export const ALTERNATING = `
const work = 1
Machine := finish @ uniform(0, 2 * work); Resting
Resting := resume @ uniform(0, 2); Machine
Ticker := tick @ uniform(0.5, 1.5); Ticker
system Machine ||| Ticker
measure busy = average(count(Machine))`;

/** M/M/1 with room for so many. */
export function queueLaw(load, room) {
  const weights = Array.from({ length: room + 1 }, (_, n) => load ** n);
  const total = weights.reduce((a, b) => a + b);
  return { length: weights.reduce((sum, weight, n) => sum + n * weight, 0) / total, lost: weights[room] / total };
}

export const erlangB = (load, lines) => (lines === 0 ? 1 : 1 / (1 + lines / (load * erlangB(load, lines - 1))));

/** Retries swamp it once 40 wait, which a run never sees. With room for 200 it is then nearly always full; with 45 it soon recovers. */
export const STORM = `
const room = 200
const mu = 1
Queue(n) := [n < room] -> arrive @ exp(if n < 40 then 0.5 else 1.5); Queue(n + 1) + [n > 0] -> serve @ exp(mu); Queue(n - 1)
system Queue(0)
measure length = average(Queue.n)`;
