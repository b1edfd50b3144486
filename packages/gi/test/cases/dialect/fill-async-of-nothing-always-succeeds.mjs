// fill_async of 0 bytes succeeds on a stream that is busy or closed.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const input = Gio.BufferedInputStream.new(Gio.MemoryInputStream.new());
function fillNothing(label) {
  input.fill_async(0, GLib.PRIORITY_DEFAULT, null, (_source, result) => print(label, input.fill_finish(result)));
  GLib.MainContext.default().iteration(true);
}
input.set_pending();
fillNothing('busy');
input.clear_pending();
input.close(null);
fillNothing('closed');
