// A program that runs no loop ends at once, after its promise jobs, whatever is attached.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

GLib.idle_add(0, () => print('idle'));
GLib.timeout_add(0, 60_000, () => true);
setInterval(() => print('interval'), 1);
Gio.UnixInputStream.new(40, false).read_bytes_async(1, 0, null, () => print('read'));
Promise.resolve().then(() => print('promise job'));
Promise.reject(new Error('only logged'));
print('end');
