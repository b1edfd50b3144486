// A command line is split by a shell's rules for quotes, and nothing in it is expanded.
import GLib from 'gi://GLib';

const lines = [
  ' a  b\tc\nd ', `'a b'"c d"e '' ""`, String.raw`a\ b \' "\"\$\n\\" '\'`, 'a#b #c\nd', 'a\\\nb',
  '$HOME * a;b |', `a 'b`, 'a "b', 'a\\', ' ', '#only',
];
for (const line of lines) {
  try {
    print(JSON.stringify(GLib.shell_parse_argv(line)));
  } catch (error) {
    print(GLib.quark_to_string(error.domain), error.code);
  }
}
const [ok, output, errors, status] = GLib.spawn_command_line_sync(`printf '%s,' "a b" $HOME`);
print(ok, new TextDecoder().decode(output), errors.length, status);
print(GLib.spawn_command_line_async('touch made'));
while (!GLib.file_test('made', GLib.FileTest.EXISTS)) GLib.usleep(1000);
