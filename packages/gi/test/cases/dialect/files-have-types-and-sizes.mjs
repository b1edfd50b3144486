// A file has a normal path, a type and a size, and folders and links can be made.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const file = (path) => Gio.File.new_for_path(path);
const { NONE, NOFOLLOW_SYMLINKS } = Gio.FileQueryInfoFlags;
print(file('a/../b//c').equal(file('b/c')), file('/a b').get_uri());
attempt('no parent', () => file('a/b').make_directory(null));
attempt('with parents', () => file('a/b').make_directory_with_parents(null));
attempt('again', () => file('a/b').make_directory_with_parents(null));
attempt('not empty', () => file('a').delete(null));
const output = file('f').create(Gio.FileCreateFlags.NONE, null);
output.write('abc', null);
print(output.query_info('standard::size', null).get_size(), file('f').query_info('standard::size', NONE, null).get_size());
output.close(null);
attempt('closed', () => output.query_info('standard::size', null));
file('link').make_symbolic_link('f', null);
print(['a', 'f', 'link', 'missing'].map((path) => file(path).query_file_type(NOFOLLOW_SYMLINKS, null)));
print(file('link').query_file_type(NONE, null), file('link').load_bytes(null)[0].get_size());
const cancellable = new Gio.Cancellable();
cancellable.cancel();
attempt('cancelled', () => file('f').delete(cancellable));
