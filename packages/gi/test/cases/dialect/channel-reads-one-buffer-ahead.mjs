// By default, a channel takes 1,024 bytes from its fd at a time.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

Gio.UnixOutputStream.new(41, false).write_all(`a\n${'x'.repeat(3000)}`, null);
GLib.close(41);
GLib.IOChannel.unix_new(40).read_line();
print(Gio.UnixInputStream.new(40, false).read_bytes(9000, null).get_size());
