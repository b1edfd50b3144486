import { type AsyncOptions, Task } from 'gmain';
import * as streams from 'gmain/streams';

const { CLOSE_SOURCE, CLOSE_TARGET } = streams.OutputStreamSpliceFlags;
const CLOSE_BOTH = CLOSE_SOURCE | CLOSE_TARGET;

/** A task for `first`, then the task that `next` starts with its value, and then `result`. */
function inSequence<First, T>(
  first: Task<First>,
  next: (value: First) => Task<unknown>,
  result: () => T,
): Task<T> {
  const whole = new Task<T>();
  const after = <Value>(step: Task<Value>, goOn: (value: Value) => void) =>
    void step.onDone(() => {
      try {
        goOn(step.finish());
      } catch (error) {
        whole.returnError(error);
      }
    });
  after(first, (value) => after(next(value), () => whole.returnValue(result())));
  return whole;
}

export function load(file: streams.File, options: AsyncOptions): Uint8Array {
  const memory = new streams.MemoryOutputStream();
  memory.splice(file.read(options), CLOSE_BOTH, options);
  return memory.stealAsBytes();
}

export function loadAsync(file: streams.File, options: AsyncOptions): Task<Uint8Array> {
  const memory = new streams.MemoryOutputStream();
  return inSequence(
    file.readAsync(options),
    (input) => memory.spliceAsync(input, CLOSE_BOTH, options),
    () => memory.stealAsBytes(),
  );
}

type ReplaceOptions = streams.FileReplaceOptions & AsyncOptions;

export function store(file: streams.File, contents: Uint8Array, options: ReplaceOptions): void {
  const output = file.replace(options);
  // Closing is what replaces the file, so a write that fails must not lead to it.
  output.writeAll(contents, options);
  output.close(options);
}

export function storeAsync(
  file: streams.File,
  contents: Uint8Array,
  options: ReplaceOptions,
): Task<void> {
  const write = (output: streams.FileOutputStream) =>
    inSequence(
      output.writeAllAsync(contents, options),
      () => output.closeAsync(options),
      () => undefined,
    );
  return inSequence(file.replaceAsync(options), write, () => undefined);
}
