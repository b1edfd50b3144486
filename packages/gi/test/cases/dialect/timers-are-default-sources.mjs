// setTimeout and setInterval are sources of the default context at the default priority.
import GLib from 'gi://GLib';

const context = GLib.MainContext.default();
GLib.idle_add(GLib.PRIORITY_DEFAULT_IDLE, () => print('idle'));
setTimeout((...args) => { print('timer', ...args); Promise.resolve().then(() => print('its promise job')); }, 0, 'a', 'b');
GLib.timeout_add(GLib.PRIORITY_DEFAULT, 0, () => print('timeout'));
clearTimeout(setTimeout(() => print('cleared')));
GLib.timeout_add(GLib.PRIORITY_HIGH, 0, () => print('urgent timeout'));
let ticks = 0;
const interval = setInterval(() => { print('tick', ++ticks); if (ticks === 2) clearInterval(interval); }, 0);
while (context.iteration(false));
