// What passes through a C string ends at its first NUL, though a length may count beyond it.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const bytes = new TextEncoder().encode('a\0b\n');
const [line, length] = Gio.DataInputStream.new(Gio.MemoryInputStream.new_from_bytes(new GLib.Bytes(bytes))).read_line(null);
print(line.length, length);
print(GLib.IOChannel.unix_new(41).write_chars(bytes, -1));
print(JSON.stringify(Gio.Subprocess.new(['printf', 'a\\0b'], Gio.SubprocessFlags.STDOUT_PIPE).communicate_utf8(null, null)));
