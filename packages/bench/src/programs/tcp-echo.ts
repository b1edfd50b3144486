// Busy connections that bounce a message off an echo server, beside quiet ones. Both ends of each
// are in this process and use the same library.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { TcpConnection, TcpServer } from 'gmain/net';
import { report, stopwatch } from '../measure.js';

const BUSY = 100;
const MESSAGE = Buffer.alloc(64, 'gmain');
const host = '127.0.0.1';

type Send = (data: Buffer) => unknown;
type Connect = (onData: (data: Buffer, send: Send) => void) => Promise<Send>;

/** Each starts a server, and gives the way to connect to it. */
const LIBRARIES: Record<string, () => Connect | Promise<Connect>> = {
  gmain() {
    const server = new TcpServer({ host }).open();
    server.on('incoming', (connection) => connection.on('recv', (data) => connection.send(data)));
    return async (onData) => {
      const connection = new TcpConnection({ host, port: server.port });
      const send: Send = (data) => connection.send(data);
      connection.on('recv', (data) => onData(data, send));
      await once(connection.open(), 'connectDone');
      return send;
    };
  },

  async node() {
    const server = createServer({ noDelay: true }, (socket) => {
      socket.on('data', (data) => socket.write(data));
    });
    await once(server.listen(0, host), 'listening');
    const { port } = server.address() as AddressInfo;
    return async (onData) => {
      const socket = connect({ host, port, noDelay: true });
      const send: Send = (data) => socket.write(data);
      socket.on('data', (data) => onData(data, send));
      await once(socket, 'connect');
      return send;
    };
  },
};

const [library = '', ...sizes] = process.argv.slice(2);
const [quiet = 0, rounds = 1] = sizes.map(Number);
const open = await LIBRARIES[library]?.();
if (!open) throw new RangeError(`No library is called ${library}`);

let [running, total] = [BUSY, 0];
const senders = [];
for (let count = 0; count < quiet; count++) await open(() => undefined);
for (let count = 0; count < BUSY; count++) {
  let left = rounds * MESSAGE.length;
  const onData = (data: Buffer, send: Send) => {
    total += data.length;
    left -= data.length;
    if (left > 0) return void send(data);
    if (--running > 0) return;
    report({ ns: elapsed(BUSY * rounds), result: total });
    process.exit();
  };
  senders.push(await open(onData));
}
const elapsed = stopwatch();
for (const send of senders) send(MESSAGE);
