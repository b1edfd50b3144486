import {
  type ByteChannel,
  checkOptions,
  IOCondition,
  IOStatus,
  type NoData,
  Task,
  type TaskOptions,
} from '@gmain/core';

const INPUT_OR_ITS_END = IOCondition.IN | IOCondition.HUP | IOCondition.ERR | IOCondition.NVAL;

export interface DrainOptions {
  /** Reads no more, and takes what is buffered as the end of the input, an unfinished line too. */
  isLast?: boolean;
}

/** One pass over a channel's lines, which reads only as often as it is allowed and ends at EOF. */
export class LineFeed<Line extends string | Uint8Array> {
  /** A terminal reports its end only once, so that is remembered. */
  lastRead: IOStatus = IOStatus.NORMAL;

  readonly #channel: ByteChannel;
  readonly #fill: () => IOStatus;
  readonly #nextLine: (read: () => IOStatus) => Line | NoData;
  #mayRead = false;

  constructor(
    channel: ByteChannel,
    fill: () => IOStatus,
    nextLine: (read: () => IOStatus) => Line | NoData,
  ) {
    this.#channel = channel;
    this.#fill = fill;
    this.#nextLine = nextLine;
  }

  readonly read = (): IOStatus => {
    if (this.lastRead === IOStatus.EOF) return IOStatus.EOF;
    if (!this.#mayRead) return IOStatus.AGAIN;
    this.#mayRead = false;
    return (this.lastRead = this.#fill());
  };

  allowRead(): this {
    this.#mayRead = true;
    return this;
  }

  forOneStep(options: DrainOptions): this {
    if (checkOptions(options).isLast) this.lastRead = IOStatus.EOF;
    return this.allowRead();
  }

  next(): Line | NoData {
    return this.#nextLine(this.read);
  }

  /** Calls `callback` for each line until a read would be needed, and gives AGAIN or EOF. */
  drain(callback: (line: Line) => void): NoData {
    for (;;) {
      const line = this.next();
      if (typeof line === 'number') return line;
      callback(line);
    }
  }

  /**
   * A task that allows one read and calls `step` each time the channel is ready, until that gives a
   * result. Waiting first matters: a FIFO that has had no writer yet reads as if it had ended.
   */
  whenReady<T>(
    name: string,
    options: TaskOptions,
    step: (task: Task<T>) => T | undefined,
  ): Task<T> {
    const task = new Task<T>({ ...checkOptions(options), name });
    // A line that was taken is delivered, whatever is cancelled afterwards.
    task.checkCancellable = false;
    const watch = task.attachSource(this.#channel.createWatch(INPUT_OR_ITS_END), () => {
      if (!task.hasReturned) this.#step(task, step);
      return !task.hasReturned;
    });
    task.beforeDone(() => watch.destroy());
    task.onCancel(() => task.returnErrorIfCancelled());
    return task;
  }

  #step<T>(task: Task<T>, step: (task: Task<T>) => T | undefined): void {
    let result: T | undefined;
    try {
      this.allowRead();
      result = step(task);
    } catch (error) {
      if (!task.hasReturned) task.returnError(error);
    }
    if (result !== undefined && !task.hasReturned) task.returnValue(result);
  }
}
