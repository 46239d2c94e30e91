import { permanentLocations } from '../../../semantics/folded/threads.js';
import type { Gsmp } from '../../../semantics/gsmp/gsmp.js';
import type { Hooks, Probes } from '../simulator.js';
import { Draws } from './clocks/draws.js';
import { Timekeeping } from './clocks/timekeeping.js';
import type { Context, Matching } from './context.js';
import { Host } from './host.js';
import { Fingerprints } from './observe/fingerprints.js';
import { Scores, type Slopes } from './observe/scores.js';
import { VisitCounts } from './observe/visits.js';
import { registersIn } from './registers.js';
import { Formulas } from './step/formulas.js';
import { Records } from './step/records.js';

export interface Variant {
  readonly matching?: Matching;
  readonly slopes?: readonly Slopes[];
  readonly explores?: boolean;
}

export function contextOf(
  gsmp: Gsmp,
  probes: Probes,
  hooks: Hooks,
  { matching = 'fastest', slopes = [], explores }: Variant,
): Context {
  const host = new Host(explores);
  const [registers, formulas, visits] = [registersIn(host.plan), new Formulas(host), new VisitCounts(host, gsmp)];
  const records = gsmp.locations.map((location) => new Records(host, location, gsmp.many.has(location)));
  const scores = new Scores(host, formulas, slopes);
  const draws = new Draws(gsmp, host, registers, formulas, visits, scores, hooks);
  const hasValues = draws.namings.some(({ id }) => id >= 0);
  return {
    gsmp,
    probes,
    hooks,
    matching,
    host,
    registers,
    formulas,
    records,
    draws,
    visits,
    scores,
    permanent: explores ? new Set() : permanentLocations(gsmp),
    readsClocks: hooks.bias !== undefined || hooks.drawAndSplit !== undefined,
    time: new Timekeeping(gsmp, hooks.script !== undefined, host, registers),
    fingerprints: new Fingerprints(gsmp, host, explores ? [] : records, hasValues),
    explores: explores ?? false,
  };
}
