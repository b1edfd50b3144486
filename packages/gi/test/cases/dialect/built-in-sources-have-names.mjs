// Channel watches, pollable sources and child watches are named after their kind.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const [, pid] = GLib.spawn_async(null, ['true'], null, GLib.SpawnFlags.SEARCH_PATH | GLib.SpawnFlags.DO_NOT_REAP_CHILD, null);
print(GLib.child_watch_source_new(pid).get_name());
print(GLib.io_create_watch(GLib.IOChannel.unix_new(40), GLib.IOCondition.IN).get_name());
print(Gio.UnixInputStream.new(40, false).create_source(null).get_name());
print(Gio.UnixOutputStream.new(41, false).create_source(null).get_name());
