import { existsSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { MainContext, mainDepth } from 'gmain';

// GJS runs the default context for as long as the main module awaits, and no longer.

let hostedRuns = 0;
let isMainModuleTakenCareOf = false;
let mainModuleUrl: string | null | undefined;

/** Notes that a context runs inside Node's loop until `run` settles. */
export async function whileHosted(run: Promise<unknown>): Promise<void> {
  hostedRuns++;
  try {
    await run;
  } finally {
    hostedRuns--;
  }
}

/** Runs the default context inside Node's loop until the module at `url` has been evaluated. */
export async function hostUntilEvaluated(url: string): Promise<void> {
  const embedding = MainContext.default().embed();
  try {
    await whileHosted(import(url));
  } finally {
    embedding.dispose();
  }
}

/** Has promises continue before the next iteration, as in GJS. The end of an embedding does that. */
export function letPromisesContinue(): void {
  if (hostedRuns > 0) MainContext.default().embed().dispose();
}

/** For the launcher, which sees the main module's end for itself. */
export function takeCareOfMainModule(): void {
  isMainModuleTakenCareOf = true;
}

/**
 * Without the launcher, importing the main module again tells when it ends. That is safe only if it
 * is loaded already, which its being on the stack proves.
 */
export function hostWhileMainModuleAwaits(): void {
  if (isMainModuleTakenCareOf || mainDepth() > 0) return;
  mainModuleUrl ??= urlOf(process.argv[1]);
  if (mainModuleUrl === null || !wholeStack().includes(`${mainModuleUrl}:`)) return;
  takeCareOfMainModule();
  // Node reports the main module's failure itself.
  hostUntilEvaluated(mainModuleUrl).catch(() => undefined);
}

function urlOf(path: string | undefined): string | null {
  return path !== undefined && existsSync(path) ? pathToFileURL(realpathSync(path)).href : null;
}

function wholeStack(): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  const { stack = '' } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return stack;
}
