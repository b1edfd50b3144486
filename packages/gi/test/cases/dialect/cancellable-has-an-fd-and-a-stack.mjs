// The fd of a Cancellable is readable while it is cancelled, and the current ones form a stack.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const context = GLib.MainContext.default();
const cancellable = Gio.Cancellable.new();
const id = GLib.unix_fd_add_full(0, cancellable.get_fd(), GLib.IOCondition.IN, () => true);
cancellable.connect(() => { throw new Error('only logged'); });
print(context.iteration(false));
cancellable.cancel();
print(context.iteration(false), context.iteration(false));
cancellable.reset();
print(context.iteration(false));
GLib.source_remove(id);
cancellable.release_fd();
cancellable.push_current();
print(Gio.Cancellable.get_current() === cancellable);
cancellable.pop_current();
print(Gio.Cancellable.get_current());
