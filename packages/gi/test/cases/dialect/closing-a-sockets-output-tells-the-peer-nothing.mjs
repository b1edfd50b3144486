// The peer reads the end after a shutdown, not after the output stream is closed.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const connection = Gio.Socket.new_from_fd(44).connection_factory_create_connection();
const peer = Gio.UnixInputStream.new(45, false);
const { socket } = connection;
print(connection instanceof Gio.UnixConnection, socket.get_family(), socket.send('ab', null), peer.read_bytes(9, null).get_size());
connection.output_stream.close(null);
print('after close', peer.is_readable(), socket.is_connected());
socket.shutdown(false, true);
print('after shutdown', peer.is_readable());
connection.close(null);
print(socket.is_closed(), socket.get_fd());
