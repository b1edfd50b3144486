// The module that each thread of the pool starts with.
import { inspect } from 'node:util';
import { workerData } from 'node:worker_threads';
import { ErrorDomain, GError } from '@gmain/core';
import { duplicate, orThrow, OwnedFd, send } from '@gmain/sys';
import { failure, type Outcome, report } from '../outcome.js';
// Loads every kind of shared object, so that each can be revived.
import '../public.js';
import { writeDirectly } from './direct-output.js';
import type { Job, Report, ThreadSetup } from './job.js';
import { runJob } from './run-job.js';

const { port, lineFd } = workerData as ThreadSetup;
const line = new OwnedFd(orThrow(duplicate(lineFd), 'fcntl'));
const KNOCK = new Uint8Array(1);
let current: Job | undefined;
let crash: Outcome | undefined;

function tell(news: Report): void {
  port.postMessage(news);
  send(line.fd, KNOCK);
}

function finish(outcome: Outcome, isLast = false): void {
  current = undefined;
  report(outcome, (sendable) => tell({ outcome: sendable, isLast }));
}

async function serve(job: Job): Promise<void> {
  current = job;
  // So that a function which awaits what can never come ends the thread, and fails.
  port.unref();
  const outcome = await runJob(job).then((value) => ({ value }), failure);
  port.ref();
  finish(outcome);
}

process.on('uncaughtExceptionMonitor', (error) => {
  if (process.listenerCount('uncaughtException') > 0) return;
  crash = failure(error);
  if (!current) console.error(`gmain: a thread failed after its function ended: ${inspect(error)}`);
});

process.on('exit', (code) => {
  if (!current) return;
  const message = `The thread exited with code ${code} before '${current.exportName}' had a result`;
  finish(crash ?? failure(new GError(ErrorDomain.IO, 'FAILED', message)), true);
});

writeDirectly(process.stdout, 1);
writeDirectly(process.stderr, 2);
port.on('message', (job: Job) => void serve(job));
tell('started');
