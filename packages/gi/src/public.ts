/**
 * GLib and Gio in the dialect of GJS.
 * @module gmain/gi
 */

export { Gio } from './gio/index.js';
export { GLib } from './glib/index.js';
export { log, logError, print, printerr } from './runtime/print.js';
