// A File opens streams, loads and replaces whole contents, blocking and not.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
for (const name of ['load_contents', 'read', 'append_to', 'replace', 'create_readwrite']) Gio._promisify(Gio.File.prototype, `${name}_async`);
Gio._promisify(Gio.File.prototype, 'replace_contents_bytes_async', 'replace_contents_finish');
const file = Gio.File.new_for_path('.').get_child('notes');
print(file.get_basename(), file.get_parent().get_path() === GLib.get_current_dir(), file.query_exists(null));
attempt('missing', () => file.load_contents(null));
await file.load_contents_async(null).catch((error) => print('missing', error.code));
print(file.replace_contents('one', null, false, 0, null)[0], text(file.load_contents(null)[1]));
await file.replace_contents_bytes_async(new GLib.Bytes('two'), null, true, 0, null);
(await file.append_to_async(0, 0, null)).write_all('+', null);
print(text((await file.load_contents_async(null))[0]), text(GLib.file_get_contents('notes~')[1]));
print(text((await file.read_async(0, null)).read_bytes(2, null).toArray()));
await file.create_readwrite_async(0, 0, null).catch((error) => print('exists', error.code));
print(file.delete(null), GLib.file_test('notes', GLib.FileTest.EXISTS), GLib.file_test('.', GLib.FileTest.IS_DIR));
attempt('gone', () => file.delete(null));
attempt('gone', () => GLib.file_get_contents('notes'));
print(GLib.mkdir_with_parents('a/b', 0o700), GLib.rmdir('a'), GLib.unlink('notes~'), GLib.build_filenamev(['a/', '/b']));
