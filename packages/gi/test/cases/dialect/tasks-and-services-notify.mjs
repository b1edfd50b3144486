// A task notifies of completion after its callback, and a service of each change of activity.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const task = Gio.Task.new(null, null, () => print('callback', task.completed));
task.connect('notify::completed', (_task, property) => { print(property.name, task.completed); });
task.disconnect(task.connect('notify::completed', () => print('disconnected')));
task.return_boolean(true);
GLib.MainContext.default().iteration(true);

const service = new Gio.SocketService();
service.connect('notify::active', () => print('active', service.active));
service.stop();
service.stop();
service.start();
