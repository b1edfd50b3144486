import { closeSync, writeSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { afterTest } from '@gmain/testing';
import { IOChannel, IOCondition, MainContext, pipe, Priority, Task, VirtualClock } from 'gmain';
import {
  getContext,
  idleAdd,
  ioAddWatch,
  setContext,
  sourceRemove,
  timeoutAdd,
} from 'gmain/threads';

function ownContext(options?) {
  const context = new MainContext(options);
  setContext(context);
  afterTest(() => setContext(null));
  return context;
}

test('sources go to the context that is set, with priority and notify', () => {
  const clock = new VirtualClock();
  const context = ownContext({ clock });
  const [readFd, writeFd] = pipe();
  afterTest(() => [readFd, writeFd].forEach((fd) => closeSync(fd)));
  const log = [];
  const note = (name) => () => void log.push(name);
  const start = context.now();
  writeSync(writeFd, '.');
  timeoutAdd(250, note('timeout'), { notify: note('notify') });
  ioAddWatch(IOChannel.unixNew(readFd), IOCondition.IN, note('watch'));
  idleAdd(note('idle'), { priority: Priority.HIGH });
  const { id } = idleAdd(note('removed'));
  expect([sourceRemove(id), sourceRemove(id)]).toEqual([true, false]);
  while (context.inspect().length > 0) context.iteration(true);
  expect(log).toEqual(['idle', 'watch', 'timeout', 'notify']);
  expect(context.now() - start).toBe(250_000);
});

test('tasks follow the context, and null brings the default one back', () => {
  const context = ownContext();
  expect(getContext()).toBe(context);
  expect(new Task().context).toBe(context);
  setContext(null);
  const source = idleAdd(() => {});
  expect(getContext()).toBeNull();
  expect(source.context).toBe(MainContext.default());
  source.destroy();
  expect(() => setContext({})).toThrow(TypeError);
});
