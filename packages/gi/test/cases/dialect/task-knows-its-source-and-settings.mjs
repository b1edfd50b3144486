// A Task gives back its source object, cancellable, context, name and value.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
const source = Gio.MemoryInputStream.new();
const cancellable = new Gio.Cancellable();
const task = Gio.Task.new(source, cancellable, (object, result) => {
  print(object === source, result === task, Gio.Task.is_valid(result, source), Gio.Task.is_valid(result, null));
  print(JSON.stringify(result.propagate_value()));
});
task.set_name('job');
print(task.get_name(), task.get_source_object() === source, task.get_cancellable() === cancellable, task.get_check_cancellable());
print(task.return_error_if_cancelled(), task.completed);
print(task.get_return_on_cancel(), task.set_return_on_cancel(true), task.get_return_on_cancel());
task.return_value('text');
const failure = GLib.Error.new_literal(Gio.io_error_quark(), Gio.IOErrorEnum.BUSY, 'busy');
Gio.Task.report_error(null, (_object, result) => attempt('reported', () => result.propagate_int()), null, failure);
Gio.Task.new(null, null, null).return_error(failure);
while (task.get_context().iteration(false));
print(task.completed);
