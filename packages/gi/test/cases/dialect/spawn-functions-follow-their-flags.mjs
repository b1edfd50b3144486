// The spawn functions take a folder, an environment and flags, and give pipes, output and the wait status.
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
const { DO_NOT_REAP_CHILD, SEARCH_PATH } = GLib.SpawnFlags;
const [ok, pid, ...fds] = GLib.spawn_async_with_pipes('/', ['sh', '-c', 'read x; echo $x $A $PWD; echo err >&2; exit 4'],
  ['A=b=c'], SEARCH_PATH | DO_NOT_REAP_CHILD, null);
const [input, output, errors] = fds.map((fd) => GLib.IOChannel.unix_new(fd));
input.write_chars('héllo\n', 7);
input.shutdown(true);
print(ok, text(output.read_to_end()[1]), text(errors.read_to_end()[1]));
const loop = GLib.MainLoop.new(null, false);
GLib.child_watch_add(0, pid, (_pid, status) => {
  attempt('status', () => GLib.spawn_check_wait_status(status));
  GLib.spawn_close_pid(pid);
  loop.quit();
});
loop.run();
attempt('no search', () => GLib.spawn_async(null, ['sh'], null, 0, null));
attempt('no folder', () => GLib.spawn_async('missing', ['/bin/sh'], null, 0, null));
GLib.setenv('OWN', 'first', true);
GLib.setenv('OWN', 'second', false);
const [, out, err, status] = GLib.spawn_sync(null, ['/bin/sh', '-c', 'echo $OWN; echo e >&2; kill $$'], null, 0, null);
print(text(out), text(err), status);
attempt('killed', () => GLib.spawn_check_wait_status(status));
GLib.spawn_async_with_fds(null, ['/bin/echo', 'to fd'], null, 0, null, -1, 41, -1);
print(GLib.IOChannel.unix_new(40).read_line()[1]);
GLib.unsetenv('OWN');
print(GLib.getenv('OWN'), Math.abs(GLib.get_real_time() / 1000 - Date.now()) < 60_000);
