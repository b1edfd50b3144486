// Numbers the lines of standard input as they arrive. A port of stdin-watch.c.
import {
  ErrorDomain,
  GError,
  ioAddWatch,
  IOChannel,
  IOCondition,
  IOStatus,
  MainLoop,
  Priority,
} from 'gmain';

const loop = new MainLoop();
let lines = 0;

function onInput(channel) {
  try {
    const { status, line, terminatorPos } = channel.readLine();
    if (status === IOStatus.NORMAL) console.log(`${++lines}: ${line.slice(0, terminatorPos)}`);
    return status !== IOStatus.EOF;
  } catch (error) {
    if (!(error instanceof GError && error.matches(ErrorDomain.CONVERT, 'PARTIAL_INPUT')))
      throw error;
    console.log('the input ends inside a character');
    return false;
  }
}

function onRemoved() {
  console.log(`${lines} lines`);
  loop.quit();
}

ioAddWatch(IOChannel.unixNew(0), IOCondition.IN | IOCondition.HUP, onInput, {
  priority: Priority.HIGH,
  notify: onRemoved,
});
loop.run();
