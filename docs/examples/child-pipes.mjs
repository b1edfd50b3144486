// Reads a child's output and errors from two pipes at once. A port of child-pipes.c.
import {
  childWatchAdd,
  ioAddWatch,
  IOChannel,
  IOCondition,
  IOFlags,
  IOStatus,
  MainLoop,
  parseWaitStatus,
  spawnAsync,
} from 'gmain';

const loop = new MainLoop();
let unfinished = 3;
let exitCode;

function finishOne() {
  if (--unfinished === 0) loop.quit();
}

function collect(fd) {
  const lines = [];
  const channel = IOChannel.unixNew(fd, { closeOnUnref: true });
  const onReadable = () => {
    const { status, line } = channel.readLine();
    if (status === IOStatus.NORMAL) lines.push(line);
    return status !== IOStatus.EOF;
  };
  channel.setFlags(IOFlags.NONBLOCK);
  ioAddWatch(channel, IOCondition.IN | IOCondition.HUP, onReadable, { notify: finishOne });
  // The watch holds the other reference, so the pipe closes when the watch ends.
  channel.unref();
  return lines;
}

const argv = ['sh', '-c', 'for n in 1 2 3; do echo out $n; echo err $n >&2; done; exit 3'];
const child = spawnAsync(argv, { stdout: 'pipe', stderr: 'pipe' });
const output = collect(child.stdout);
const errors = collect(child.stderr);
childWatchAdd(child.pid, (_pid, waitStatus) => {
  ({ exitCode } = parseWaitStatus(waitStatus));
  finishOne();
});
loop.run();

console.log(`${output.join('')}${errors.join('')}exit code ${exitCode}`);
