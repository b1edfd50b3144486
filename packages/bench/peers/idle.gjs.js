// Dispatches one idle source for some time, beside timers that never fire.
/* global ARGV, print */
import GLib from 'gi://GLib';

const [, bystanders, ms] = ARGV.map(Number);
const loop = new GLib.MainLoop(null, false);
let dispatches = 0;
let strays = 0;

for (let i = 0; i < bystanders; i++) {
  GLib.timeout_add(GLib.PRIORITY_DEFAULT, 3_600_000 + i, () => ++strays > 0);
}
const start = GLib.get_monotonic_time();
GLib.idle_add(GLib.PRIORITY_DEFAULT_IDLE, () => {
  if (++dispatches % 256 === 0 && GLib.get_monotonic_time() >= start + ms * 1000) loop.quit();
  return true;
});
loop.run();
const ns = ((GLib.get_monotonic_time() - start) * 1e3) / dispatches;
print(JSON.stringify({ ns, result: `${strays} strays` }));
