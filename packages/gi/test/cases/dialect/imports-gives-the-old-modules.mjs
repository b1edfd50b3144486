// The global imports has gi, mainloop and byteArray.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const { mainloop, byteArray } = imports;
imports.gi.versions.GLib = '2.0';
print(imports.gi.GLib === GLib, imports.gi.Gio.Cancellable === Gio.Cancellable, ARGV.length);
mainloop.source_remove(mainloop.idle_add(() => print('removed')));
mainloop.idle_add(() => { print('idle', GLib.main_current_source().get_priority()); mainloop.quit('name'); });
mainloop.timeout_add(0, () => print('timeout', GLib.main_current_source().get_priority()), 7);
mainloop.run('name');
const bytes = byteArray.toGBytes(byteArray.fromString('né'));
print(bytes.get_size(), byteArray.toString(byteArray.fromGBytes(bytes)));
