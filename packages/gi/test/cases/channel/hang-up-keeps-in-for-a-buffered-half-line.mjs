// After a hang-up, a watch gets IN for a line without terminator that an earlier read left in the buffer.
import GLib from 'gi://GLib';

const { IN, HUP } = GLib.IOCondition;
const writer = GLib.IOChannel.unix_new(41);
const reader = GLib.IOChannel.unix_new(40);
reader.set_flags(GLib.IOFlags.NONBLOCK);
writer.write_chars('ab', 2);
writer.flush();
print(...reader.read_line());
writer.shutdown(false);
GLib.io_add_watch(reader, GLib.PRIORITY_DEFAULT, IN | HUP, (_channel, condition) => {
  print('condition', condition, ...reader.read_line());
  return condition & IN;
});
while (GLib.MainContext.default().iteration(false));
