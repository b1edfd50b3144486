import {
  GError,
  ioAddWatch,
  type IOChannel,
  IOCondition,
  IOStatus,
  type AnySource,
  poll,
} from 'gmain';
import { AmbiguousEncoding, detectEncoding, SAMPLE_SIZE } from './detect-encoding.js';
import type { LineFormat } from './format.js';
import type { LinesOptions } from './options.js';
import type { Output } from './output.js';

const { IN, ERR, HUP, NVAL } = IOCondition;

const LONG_LINE_POLICY = { fail: 'fail', replace: 'truncate', skip: 'skip' } as const;

const ADVICE: Record<string, string | undefined> = {
  ILLEGAL_SEQUENCE: 'name the right encoding with --encoding, or use --on-error replace or skip',
  PARTIAL_INPUT: 'name the right encoding with --encoding, or use --on-error replace or skip',
  MESSAGE_TOO_LARGE: 'raise --max-line, or use --on-error replace or skip',
};

class UnwritableLine extends Error {}

/** What a user is told of a failure to read, with the flag that would help. */
export function explain(error: unknown): string {
  if (error instanceof AmbiguousEncoding || error instanceof UnwritableLine) return error.message;
  if (!(error instanceof GError)) throw error;
  const advice = ADVICE[error.code];
  return advice === undefined ? error.message : `${error.message}; ${advice}`;
}

export interface InputOutcome {
  /** How many lines were passed on, and how many left out. */
  passed: number;
  skipped: number;
  failure: string | undefined;
}

export interface InputSetting {
  options: LinesOptions;
  output: Output;
  format: LineFormat | undefined;
  onActivity: () => void;
  onEnd: (outcome: InputOutcome) => void;
}

/** Copies the lines of one channel to the output, a read at a time. */
export class Input {
  readonly #channel: IOChannel;
  readonly #setting: InputSetting;
  #watch: AnySource | undefined;
  #knowsEncoding = false;
  #hasEnded = false;
  /** Undefined where lines go by in blocks, none of them left out. */
  #passed: number | undefined;

  constructor(channel: IOChannel, setting: InputSetting) {
    const { options, output, format } = setting;
    this.#channel = channel;
    this.#setting = setting;
    channel.mayBlock = false;
    channel.lineTerm = options.terminator ?? null;
    channel.maxLineLength = options.maxLine ?? channel.maxLineLength;
    channel.onInvalid = options.onError;
    channel.onLongLine = LONG_LINE_POLICY[options.onError];
    const looksAtLines = !options.count && (format !== undefined || output.isChoosy);
    if (looksAtLines || options.onError === 'skip') this.#passed = 0;
    this.#resume();
  }

  /** Ends early. An unfinished line is written only if nothing more of it waits to be read. */
  stop(): void {
    this.#setting.output.whenClear(() => {
      if (this.#hasEnded) return;
      const input = { fd: this.#channel.fd, events: IN, revents: 0 };
      poll([input], 0);
      // A hang-up alone is no more input: what stops us may just have ended the writer too.
      if (input.revents & IN) this.#end();
      else this.#step(true);
    });
  }

  readonly #resume = (): void => {
    if (this.#hasEnded) return;
    this.#watch = ioAddWatch(this.#channel, IN | ERR | HUP | NVAL, () => {
      const { output, onActivity } = this.#setting;
      if (output.isCongested) {
        output.whenClear(this.#resume);
        return false;
      }
      onActivity();
      this.#step(false);
      return true;
    });
  };

  #step(isLast: boolean): void {
    let status;
    try {
      status = this.#knowsEncoding ? this.#copy(isLast) : this.#begin(isLast);
    } catch (error) {
      return this.#end(explain(error));
    }
    if (status === IOStatus.EOF) this.#end();
  }

  #begin(isStopping: boolean): IOStatus {
    const { status, bytes } = this.#channel.peek(SAMPLE_SIZE);
    const isLast = isStopping || status === IOStatus.EOF;
    const isComplete = isLast || status === IOStatus.NORMAL;
    const encoding = detectEncoding(Buffer.from(bytes), isComplete, this.#setting.options);
    if (encoding === undefined) return IOStatus.AGAIN;
    this.#channel.setEncoding(encoding);
    this.#knowsEncoding = true;
    return this.#copy(isLast);
  }

  #copy(isLast: boolean): IOStatus {
    const { options, output } = this.#setting;
    if (this.#passed === undefined) {
      return this.#channel.drainLineBlock((block) => options.count || output.write(block), {
        isLast,
      });
    }
    let batch = '';
    try {
      return this.#channel.drainLines((text) => (batch += this.#render(text)), { isLast });
    } finally {
      if (batch !== '') output.write(batch);
    }
  }

  #render(text: string): string {
    const { options, output, format } = this.#setting;
    const { lineNumber } = this.#channel;
    const line = options.count ? '' : `${format?.(text, lineNumber) ?? text}\n`;
    const refusal = output.refusalOf(line);
    if (refusal === undefined) {
      this.#passed = (this.#passed ?? 0) + 1;
      return line;
    }
    if (options.onError === 'skip') return '';
    throw new UnwritableLine(
      `${refusal}, which is in line ${lineNumber}; choose another --to-encoding, ` +
        'or use --on-error replace or skip',
    );
  }

  #end(failure?: string): void {
    const { lineNumber } = this.#channel;
    const passed = this.#passed ?? lineNumber;
    const skipped = this.#setting.options.onError === 'skip' ? lineNumber - passed : 0;
    this.#hasEnded = true;
    this.#watch?.destroy();
    this.#channel[Symbol.dispose]();
    this.#setting.onEnd({ passed, skipped, failure });
  }
}
