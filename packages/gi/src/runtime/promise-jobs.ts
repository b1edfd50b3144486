// GJS runs promise jobs from its main loop, so they go on under a blocking `run()`. Node can do the
// same, but only where no job is running already: see `launch`.

let isEnabled = false;
let jobsStarted = 0;
let jobsEnded = 0;

export function enablePromiseJobs(): void {
  isEnabled = true;
  process.getBuiltinModule('node:v8').promiseHooks.createHook({
    before: () => jobsStarted++,
    after: () => jobsEnded++,
  });
}

/** Runs the promise jobs that are waiting, if it can, and says whether there were any. */
export function runPromiseJobs(): boolean {
  const before = jobsStarted;
  if (!isEnabled || jobsStarted > jobsEnded) return false;
  (process as unknown as { _tickCallback(): void })._tickCallback();
  return jobsStarted > before;
}
