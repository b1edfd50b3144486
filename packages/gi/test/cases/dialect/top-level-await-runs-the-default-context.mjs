// The default context runs while the main module awaits, which continues after the iteration, and no longer.
import GLib from 'gi://GLib';

let runs = 0;
await new Promise((resolve) => {
  GLib.idle_add(0, () => { print('resolver'); resolve(); });
  GLib.idle_add(0, () => { print('repeater', ++runs); return true; });
});
print('continued');
GLib.idle_add(-100, () => print('too late'));
