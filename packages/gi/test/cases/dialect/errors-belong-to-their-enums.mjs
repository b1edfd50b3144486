// An error has a quark and a number, matches its enum or its quark, and is an instance of the enum.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const errors = [
  new Gio.IOErrorEnum({ code: Gio.IOErrorEnum.EXISTS, message: 'one' }),
  new GLib.Error(Gio.IOErrorEnum, Gio.IOErrorEnum.CLOSED, 'two'),
  GLib.Error.new_literal(GLib.file_error_quark(), GLib.FileError.NOENT, 'three'),
  GLib.Error.new_literal(GLib.quark_from_string('own'), 2, 'four').copy(),
];
for (const error of errors) {
  print(String(error), error.code, GLib.quark_to_string(error.domain));
  print(' ', error instanceof GLib.Error, error instanceof Gio.IOErrorEnum, error instanceof GLib.FileError);
  print(' ', error.matches(Gio.IOErrorEnum, 2), error.matches(Gio.io_error_quark(), 2));
}
print(GLib.quark_try_string('never seen'), Gio.io_error_from_errno(32), Gio.io_error_from_errno(2));
for (const name of ['IOChannelError', 'ConvertError', 'FileError', 'SpawnError']) print(name, GLib[name].FAILED);
print(Gio.IOErrorEnum.NO_SUCH_DEVICE, Gio.IOErrorEnum.CONNECTION_CLOSED, GLib.SpawnFlags.STDIN_FROM_DEV_NULL);
