// A count below -1 is an invalid argument to fill, blocking or not.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
function complete(object, name, ...args) {
  let result;
  object[`${name}_async`](...args, (_source, r) => { result = r; });
  while (!result) GLib.MainContext.default().iteration(true);
  return object[`${name}_finish`](result);
}
const input = Gio.BufferedInputStream.new(Gio.MemoryInputStream.new());
attempt('fill', () => input.fill(-2, null));
attempt('fill_async', () => complete(input, 'fill', -2, GLib.PRIORITY_DEFAULT, null));
