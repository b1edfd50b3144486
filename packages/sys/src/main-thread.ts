let answer: boolean | undefined;

/** Whether this is the main thread. It asks late: node:worker_threads loads all of Node's streams. */
export function isMainThread(): boolean {
  return (answer ??= process.getBuiltinModule('node:worker_threads').isMainThread);
}
