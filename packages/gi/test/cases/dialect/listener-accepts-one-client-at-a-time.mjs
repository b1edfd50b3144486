// A listener gives one waiting client to each accept, which can be cancelled, and fails once closed.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
function complete(object, name, ...args) {
  let result;
  object[`${name}_async`](...args, (_source, r) => { result = r; });
  while (!result) GLib.MainContext.default().iteration(true);
  return object[`${name}_finish`](result);
}
const listener = new Gio.SocketListener();
const [, address] = listener.add_address(Gio.InetSocketAddress.new_from_string('127.0.0.1', 0), Gio.SocketType.STREAM, Gio.SocketProtocol.TCP, null);
const connect = () => new Gio.SocketClient({ enable_proxy: false }).connect(address, null);
const clients = [connect(), connect()];
const indexOf = ([accepted]) => clients.findIndex((client) => client.get_local_address().port === accepted.get_remote_address().port);
print('blocking', indexOf(listener.accept(null)));
print('waiting already', indexOf(complete(listener, 'accept', null)));
const cancellable = new Gio.Cancellable();
GLib.idle_add(GLib.PRIORITY_LOW, () => cancellable.cancel());
attempt('cancelled', () => complete(listener, 'accept', cancellable));
attempt('cancelled before', () => listener.accept(cancellable));
GLib.idle_add(GLib.PRIORITY_LOW, () => void clients.push(connect()));
print('arriving later', indexOf(complete(listener, 'accept', null)));
listener.close();
attempt('closed', () => listener.accept(null));
print(new Gio.SocketService() instanceof Gio.SocketListener, clients[0] instanceof Gio.TcpConnection);
