import { constants } from 'node:os';
import {
  getMonotonicTime,
  type IOChannel,
  MainContext,
  MainLoop,
  Priority,
  timeoutAdd,
  unixSignalAdd,
} from 'gmain';
import { Command } from './command.js';
import { Formats } from './format.js';
import { explain, Input } from './input.js';
import type { LinesOptions } from './options.js';
import { Output } from './output.js';
import { type PathInput, sortPaths } from './paths.js';
import { complain, printable } from './print.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
type StopSignal = (typeof STOP_SIGNALS)[number];

/** How long, after a signal, a reader has to take the rest of the output. Commands end sooner. */
const FLUSH_PATIENCE_MS = 2000;

/** One run of `gmain lines`. */
export class LinesRun {
  readonly #loop = new MainLoop();
  readonly #options: LinesOptions;
  readonly #output: Output;
  readonly #formats: Formats;
  readonly #inputs = new Set<Input>();
  readonly #commands = new Set<Command>();
  /** How many things must end before the run does. */
  #unfinished = 0;
  #lineCount = 0;
  #lastActivity = getMonotonicTime();
  #isStopping = false;
  #hasFailed = false;
  #signal: StopSignal | undefined;

  constructor(options: LinesOptions) {
    this.#options = options;
    this.#formats = new Formats(options);
    this.#output = new Output(options, (error) => {
      if (error) this.#fail('stdout', error.message);
      timeoutAdd(0, () => this.#stop(), { priority: Priority.HIGH });
    });
  }

  run(): { status: number; signal: StopSignal | undefined } {
    const { paths, commands, idleTimeoutMs } = this.#options;
    const { files, streams } = sortPaths(paths);
    const started = this.#hold();
    for (const signal of STOP_SIGNALS) {
      unixSignalAdd(signal, () => this.#onSignal(signal), { priority: Priority.HIGH });
    }
    if (idleTimeoutMs !== undefined) this.#stopWhenIdle(idleTimeoutMs, idleTimeoutMs);
    this.#readInTurn(files.values());
    for (const stream of streams) this.#open(stream);
    for (const line of commands) this.#execute(line);
    timeoutAdd(0, started);
    try {
      this.#loop.run();
    } finally {
      MainContext.default()[Symbol.dispose]();
    }
    const signal = this.#signal;
    return { status: signal ? 128 + constants.signals[signal] : Number(this.#hasFailed), signal };
  }

  /** Keeps the run going until the function that it gives is called. */
  #hold(): () => void {
    this.#unfinished++;
    return () => {
      if (--this.#unfinished === 0) this.#output.whenClear(() => this.#finish());
    };
  }

  #finish(): void {
    if (this.#options.count) this.#output.write(`${this.#lineCount}\n`);
    this.#output.whenClear(() => {
      this.#output.finish();
      this.#loop.quit();
    });
  }

  #readInTurn(files: Iterator<PathInput, undefined>): void {
    for (let file; !this.#isStopping && (file = files.next().value);) {
      if (this.#open(file, () => this.#readInTurn(files))) return;
    }
  }

  /** False if the input cannot be opened. */
  #open({ name, open }: PathInput, onEnd?: () => void): boolean {
    try {
      this.#read(name, open(), onEnd);
      return true;
    } catch (error) {
      this.#fail(name, explain(error).replace(`Cannot open ${name}: `, ''));
      return false;
    }
  }

  #execute(line: string): void {
    let command: Command;
    try {
      command = new Command(line);
    } catch (error) {
      return this.#fail(line, explain(error));
    }
    const release = this.#hold();
    this.#commands.add(command);
    this.#read(line, command.stdout, (hasFailed) => {
      if (hasFailed) this.#terminate(command);
      command.whenExited((failure) => {
        this.#commands.delete(command);
        if (failure !== undefined) this.#fail(line, failure);
        release();
      });
    });
  }

  #terminate(command: Command): void {
    if (this.#commands.delete(command)) command.terminate(this.#hold());
  }

  #read(name: string, channel: IOChannel, onEnd?: (hasFailed: boolean) => void): void {
    const release = this.#hold();
    const input = new Input(channel, {
      options: this.#options,
      output: this.#output,
      format: this.#formats.forInput(name),
      onActivity: () => (this.#lastActivity = getMonotonicTime()),
      onEnd: ({ passed, skipped, failure }) => {
        this.#inputs.delete(input);
        this.#lineCount += passed;
        if (skipped > 0) this.#tell(name, `Skipped ${skipped} ${skipped > 1 ? 'lines' : 'line'}`);
        if (failure !== undefined) this.#fail(name, failure);
        onEnd?.(failure !== undefined);
        release();
      },
    });
    this.#inputs.add(input);
  }

  /** The message follows the lines that came before its cause. */
  #tell(name: string, message: string): void {
    this.#output.whenClear(() => complain(`${printable(name)}: ${message}`));
  }

  #fail(name: string, message: string): void {
    this.#hasFailed = true;
    this.#tell(name, message);
  }

  #stopWhenIdle(timeoutMs: number, waitMs: number): void {
    const check = () => {
      const leftMs = timeoutMs - (getMonotonicTime() - this.#lastActivity) / 1000;
      if (this.#output.isCongested) {
        // Time spent waiting for our reader says nothing about the inputs.
        this.#output.whenClear(() => this.#stopWhenIdle(timeoutMs, timeoutMs));
      } else if (leftMs > 0) {
        this.#stopWhenIdle(timeoutMs, leftMs);
      } else {
        this.#stop();
      }
    };
    // At this priority, it runs only while no input is ready.
    timeoutAdd(waitMs, check, { priority: Priority.LOW });
  }

  #onSignal(signal: StopSignal): boolean {
    this.#signal ??= signal;
    this.#stop();
    timeoutAdd(FLUSH_PATIENCE_MS, () => this.#loop.quit());
    return true;
  }

  #stop(): void {
    if (this.#isStopping) return;
    this.#isStopping = true;
    for (const command of [...this.#commands]) this.#terminate(command);
    for (const input of [...this.#inputs]) input.stop();
  }
}
