import { fstatSync, openSync, truncateSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  getEnvironmentData,
  isMainThread,
  setEnvironmentData,
  threadId,
} from 'node:worker_threads';

const VARIABLE = 'GMAIN_TRACE';

/** Writes dispatches in the trace-event format. All threads append to the one file, a track each. */
class Tracer {
  readonly #fd: number;
  #unwritten = '';

  constructor(path: string) {
    this.#fd = openSync(path, 'a');
    if (isMainThread) truncateSync(path);
    if (fstatSync(this.#fd).size === 0) {
      this.#unwritten = `[${this.#event({ ph: 'M', name: 'process_name', args: { name: 'gmain' } })}`;
    }
    const name = isMainThread ? 'main' : `worker ${threadId}`;
    this.#add({ ph: 'M', name: 'thread_name', args: { name } });
    this.flush();
    // Viewers also open the file without its last bracket, as a killed process leaves it.
    process.once('exit', () => this.flush(isMainThread ? '\n]\n' : ''));
  }

  /** Records a dispatch, with its start and duration in microseconds. */
  span(name: string, ts: number, dur: number, args: object): void {
    this.#add({ ph: 'X', cat: 'gmain', name, ts, dur, args });
  }

  flush(ending = ''): void {
    const text = this.#unwritten + ending;
    this.#unwritten = '';
    try {
      if (text) writeSync(this.#fd, text);
    } catch (error) {
      stopTracing(error);
    }
  }

  #add(event: object): void {
    this.#unwritten += `,\n${this.#event(event)}`;
  }

  #event(event: object): string {
    return JSON.stringify({ ...event, pid: process.pid, tid: threadId });
  }
}

/** Undefined unless tracing is on. */
export let tracer: Tracer | undefined;

function stopTracing(error: unknown): void {
  tracer = undefined;
  process.emitWarning(`${VARIABLE} cannot be written: ${String(error)}`);
}

const requested = process.env[VARIABLE] ?? getEnvironmentData(VARIABLE);
if (typeof requested === 'string' && requested !== '') {
  const path = resolve(requested);
  // Workers are to join the file, but a child process would overwrite it.
  setEnvironmentData(VARIABLE, path);
  if (isMainThread) Reflect.deleteProperty(process.env, VARIABLE);
  try {
    tracer = new Tracer(path);
  } catch (error) {
    stopTracing(error);
  }
}
