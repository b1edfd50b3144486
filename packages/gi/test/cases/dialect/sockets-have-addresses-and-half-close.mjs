// Connections on IPv4 and Unix sockets know their addresses, half-close, and fail with IO errors.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

function attempt(label, action) {
  try { print(label, action()); } catch (e) { print(label, GLib.quark_to_string(e.domain), e.code); }
}
const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
Gio._promisify(Gio.SocketClient.prototype, 'connect_to_host_async');
const service = Gio.SocketService.new();
const listen = (address) => service.add_address(address, Gio.SocketType.STREAM, Gio.SocketProtocol.DEFAULT, null)[1];
const bound = listen(Gio.InetSocketAddress.new(Gio.InetAddress.new_loopback(Gio.SocketFamily.IPV4), 0));
const unix = listen(Gio.UnixSocketAddress.new('socket'));
print(bound.address.to_string(), bound.port > 0, bound.get_family(), unix.get_path(), unix.family, service.is_active());
print(Gio.InetAddress.new_from_string('name'), Gio.InetSocketAddress.new_from_string('0:0::1', 80).to_string());
attempt('in use', () => listen(bound));
const next = () => new Promise((resolve) => {
  const id = service.connect('incoming', (_service, connection) => { service.disconnect(id); resolve(connection); return true; });
});
const client = new Gio.SocketClient({ enable_proxy: false, timeout: 20 });
const [near, far] = await Promise.all([client.connect_to_host_async(`127.0.0.1:${bound.port}`, 0, null), next()]);
print(client.timeout, near.is_connected(), near.get_local_address().get_port() === far.get_remote_address().get_port());
near.output_stream.write_all('last', null);
near.get_socket().shutdown(false, true);
const reader = Gio.DataInputStream.new(far.input_stream);
print(reader.read_line_utf8(null)[0], reader.read_line_utf8(null)[0]);
far.output_stream.write_all('reply', null);
print(text(near.input_stream.read_bytes(9, null).toArray()));
print(client.connect(unix, null).get_remote_address().get_path());
service.stop();
service.close();
attempt('missing', () => client.connect(Gio.UnixSocketAddress.new('missing'), null));
