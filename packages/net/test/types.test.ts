import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { project, ROOT, start } from '@gmain/testing';

const MORE = `
  import { SocketService, TcpServer } from 'gmain/net';
  import { AsyncQueue, ContextHandle, SharedCancellable, threadNew } from 'gmain/threads';
  const server = new TcpServer({ createConnection: () => new LineConnection() });
  server.on('incoming', (connection) => {
    connection.on('line', (text) => connection.send(text.toUpperCase()));
    connection.on('closed', (requested) => requested satisfies boolean);
    // @ts-expect-error
    connection.on('line', (text: number) => text);
    // @ts-expect-error
    connection.emit('recv', 7);
    // @ts-expect-error
    connection.emit('unheard');
  });
  new LineConnection() satisfies TcpConnection satisfies import('node:events').EventEmitter;
  new SocketService().addAddress({ host: '::1', port: 0 }).port satisfies number;
  const queue = new AsyncQueue<number>();
  queue.pop({ cancellable: new SharedCancellable() }) satisfies number;
  // @ts-expect-error
  ContextHandle.open(null, { onMessage: (message: string) => message }).post(7);
  (await threadNew<string>('work.js', 'work', { queue })) satisfies string;`;

test("the manual's typed subclass compiles against the package, and wrong events do not", async () => {
  const manual = readFileSync(join(ROOT, 'docs/network.md'), 'utf8');
  const [, example] = /```ts\n(.*?)```/s.exec(manual);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags =
    '--noEmit --skipLibCheck --strict --noImplicitOverride --module nodenext --target esnext --types node';
  const argv = [tsc, ...flags.split(' '), '--typeRoots', join(ROOT, 'node_modules/@types')];
  const cwd = project({ 'main.mts': example + MORE });
  const { ended } = start([process.execPath, ...argv, 'main.mts'], { cwd });
  expect(await ended).toMatchObject({ stdout: '', status: 0 });
});
