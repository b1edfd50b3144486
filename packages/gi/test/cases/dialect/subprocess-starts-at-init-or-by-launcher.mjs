// A Subprocess starts at init() or from a launcher, and tells how it ended.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
Gio._promisify(Gio.Subprocess.prototype, 'communicate_async');
Gio._promisify(Gio.Subprocess.prototype, 'wait_check_async');
const { STDIN_PIPE, STDOUT_PIPE } = Gio.SubprocessFlags;
const cat = new Gio.Subprocess({ argv: ['cat'], flags: STDIN_PIPE | STDOUT_PIPE });
print(cat.init(null), cat.get_stdout_pipe() === cat.get_stdout_pipe());
const [out, err] = await cat.communicate_async(new GLib.Bytes('in'), null);
print(text(out.toArray()), err, await cat.wait_check_async(null), cat.get_identifier());
const launcher = new Gio.SubprocessLauncher({ flags: STDOUT_PIPE });
launcher.set_cwd('/');
launcher.setenv('A', 'b', true);
launcher.unsetenv('HOME');
const shell = launcher.spawnv(['sh', '-c', 'echo $A $PWD $HOME; exit 2']);
print(JSON.stringify(shell.communicate_utf8(null, null)), shell.get_if_exited(), shell.get_status());
attempt('check', () => shell.wait_check(null));
const sleeper = Gio.Subprocess.new(['sleep', '60'], 0);
sleeper.send_signal(15);
attempt('signalled', () => sleeper.wait_check(null));
print(sleeper.get_if_signaled(), sleeper.get_term_sig());
attempt('missing', () => Gio.Subprocess.new(['no-such-program'], 0));
