// Promise jobs run between the iterations of the default context, so an async main() can end a blocking run().
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
Gio._promisify(Gio.InputStream.prototype, 'read_bytes_async');
const loop = new GLib.MainLoop(null, false);
async function main() {
  await new Promise((resolve) => {
    GLib.idle_add(0, () => { print('first'); resolve(); });
    GLib.idle_add(0, () => print('same iteration'));
    GLib.idle_add(1, () => print('next iteration'));
  });
  print('continued');
  const input = Gio.MemoryInputStream.new_from_bytes(new GLib.Bytes('abc'));
  print(text((await input.read_bytes_async(9, GLib.PRIORITY_LOW, null)).toArray()));
}
main().finally(() => loop.quit());
loop.run();
let isDone = false;
Promise.resolve().then(() => { isDone = true; });
while (!isDone) loop.get_context().iteration(true);
print('done');
