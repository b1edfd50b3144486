import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { MainContext } from 'gmain';
import { moduleOf } from './hooks.js';
import { hostUntilEvaluated, takeCareOfMainModule } from './hosting.js';
import { enablePromiseJobs } from './promise-jobs.js';

const STOP = 'linked';

/** At the end of a slice, promises run in the middle of an iteration, which in GJS they never do. */
const TIME_SLICE_MS = 1000;

/** Loads a module and all that it imports, and runs none of it: a first import throws before. */
async function link(url: string): Promise<void> {
  const imports = [moduleOf(`throw '${STOP}';`), url];
  try {
    await import(moduleOf(imports.map((one) => `import ${JSON.stringify(one)};`).join('')));
  } catch (error) {
    if (error !== STOP) throw error;
  }
}

/** `require` refuses a module that awaits, and some versions of Node one that is only linked. */
const REFUSALS = ['ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM', 'ERR_INTERNAL_ASSERTION'];

function evaluate(url: string): Promise<void> | undefined {
  enablePromiseJobs();
  try {
    createRequire(url)(fileURLToPath(url));
    return undefined;
  } catch (error) {
    if (!REFUSALS.includes((error as NodeJS.ErrnoException | null)?.code ?? '')) throw error;
    return hostUntilEvaluated(url);
  }
}

/**
 * Runs a program's main module. Node would run it from inside a promise job, where no other job can
 * run until it returns; `require` from a plain callback leaves them free to run under its main loop.
 */
export async function launch(url: string): Promise<void> {
  takeCareOfMainModule();
  MainContext.default().timeSlice = TIME_SLICE_MS;
  await link(url);
  await new Promise((resolve) => setImmediate(() => resolve(evaluate(url))));
}
