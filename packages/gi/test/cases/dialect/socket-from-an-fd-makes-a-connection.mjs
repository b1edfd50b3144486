// A Socket made from a connected fd gives a connection with pollable halves.
import Gio from 'gi://Gio';

const [near, far] = [44, 45].map((fd) => Gio.Socket.new_from_fd(fd).connection_factory_create_connection());
const input = far.get_input_stream();
const isReadable = () => Gio.PollableInputStream.prototype.is_readable.call(input);
print(near.socket.get_fd(), input instanceof Gio.PollableInputStream, isReadable());
near.get_output_stream().write_all('ping', null);
print(isReadable(), input.read_bytes(9, null).get_size());
print(near.close(null), near.get_socket().is_closed(), input.read_bytes(9, null).get_size());
print(far.get_socket().close(), far.get_socket().is_closed());
