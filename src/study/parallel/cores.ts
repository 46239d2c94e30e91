import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { UsageError } from '../../errors.js';

const MAX_THREADS = 1024;
const QUOTA = '/sys/fs/cgroup/cpu.max';

/** A container may see every core of its host, yet be allowed the time of only a few. */
function quota(): number {
  if (!existsSync(QUOTA)) return Infinity;
  try {
    const [allowed, period] = readFileSync(QUOTA, 'utf8').split(' ').map(Number);
    return Math.ceil(allowed / period) || Infinity;
  } catch {
    return Infinity;
  }
}

/** The number asked for, checked; or else one for each core. */
export function threadCount(asked?: number): number {
  if (asked === undefined) return Math.min(availableParallelism(), quota());
  if (Number.isInteger(asked) && asked >= 1 && asked <= MAX_THREADS) return asked;
  throw new UsageError(`the number of threads must be a whole number from 1 to ${MAX_THREADS}, not ${asked}`);
}
