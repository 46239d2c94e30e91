import { javascriptOf } from './javascript.js';
import { type Memory, type MemoryPlan, PAGE } from './memory.js';
import type { Exports } from './tree.js';
import { webassemblyOf } from './webassembly.js';

export type Target = 'webassembly' | 'javascript';

export type Instance<Names extends string> = Readonly<Record<Names, (...args: number[]) => number>>;

/** Growing detaches the old buffer, after which V8 checks every typed array of the process at each access. */
const SPARE_PAGES = 8;

/** Undefined where there is no WebAssembly, no room for its memory, or a routine too large for it. */
function asWebassembly(exports: Exports, plan: MemoryPlan, memory: Memory): object | undefined {
  if (typeof WebAssembly === 'undefined') return undefined;
  const { bytes, imports } = webassemblyOf(exports);
  try {
    const shared = new WebAssembly.Memory({ initial: Math.ceil(plan.end / PAGE) + SPARE_PAGES });
    const host = { ...imports.map(({ implementation }) => implementation), memory: shared };
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
      host: host as unknown as WebAssembly.ModuleImports,
    });
    memory.shared = shared;
    return instance.exports;
  } catch (error) {
    if (error instanceof RangeError || /too large|exceeds|limit|disallowed|Content Security/i.test(String(error)))
      return undefined;
    throw error;
  }
}

function asJavascript(exports: Exports, memory: Memory): object {
  const { text, imports } = javascriptOf(exports);
  const program = new Function('imports', text)(imports.map(({ implementation }) => implementation));
  memory.onGrowth = () => program.attach(memory.ints, memory.reals);
  return program;
}

/** Makes the routines run on a memory that has not been used. `memory.shared` then tells which target it got. */
export function instantiate<Names extends string>(
  exports: Exports & Record<Names, unknown>,
  plan: MemoryPlan,
  memory: Memory,
  target: Target = 'webassembly',
): Instance<Names> {
  const instance = (target === 'webassembly' && asWebassembly(exports, plan, memory)) || asJavascript(exports, memory);
  memory.fill(plan);
  return instance as Instance<Names>;
}
