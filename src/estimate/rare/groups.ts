import { methodNamed } from '../methods/index.js';
import type { Method } from '../methods/method.js';
import type { Subject } from '../run/subject.js';
import type { Settings } from '../setup/settings.js';
import { mayBeRare } from './candidates.js';

/** Whether one was asked for, or `auto` is free to turn to one. */
export function mayUseRareMethods({ method, budget, gradient, regeneration }: Settings): boolean {
  if (method !== 'auto') return methodNamed(method).isRare === true;
  return !budget && gradient.length === 0 && regeneration === undefined;
}

/** A rare-event method that was asked for takes each statistic that it covers by itself, and leaves the rest to `auto`. */
export function withMethods(
  groups: readonly number[][],
  { method, statistics }: Subject,
): { places: number[]; method: Method }[] {
  if (!method.isRare) return groups.map((places) => ({ places, method }));
  return groups.flatMap((places) => {
    const rest = places.filter((place) => !mayBeRare(statistics.items[place]));
    return [
      ...places.filter((place) => !rest.includes(place)).map((place) => ({ places: [place], method })),
      ...(rest.length > 0 ? [{ places: rest, method: methodNamed('auto') }] : []),
    ];
  });
}
