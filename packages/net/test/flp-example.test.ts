import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { afterTest, ROOT, start, temporaryFolder } from '@gmain/testing';
import { FlpClient } from '../../../docs/examples/flp/client.js';
import { FlpServer } from '../../../docs/examples/flp/server.js';
import { nodeClient, nodeServer, readToEnd } from './helpers.js';

const TRICKY = Buffer.from('FLP DONEGET\n\0\0\xff\nFLP STARTGET x 1\nFLP ', 'latin1');

function serve(files = {}) {
  const folder = temporaryFolder();
  for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, name), data);
  const authenticate = (username, password) => username === 'a b' && password === 'c\n';
  const server = new FlpServer({ folder, authenticate }).open();
  afterTest(() => server[Symbol.dispose]());
  return { folder, address: server.address };
}

/** Runs a client to its end, and gives its events. Once logged in, it does `act`. */
async function session(options, act = () => {}) {
  const client = new FlpClient({ username: 'a b', password: 'c\n', ...options });
  const log = [];
  for (const event of ['connectComplete', 'downloadStart', 'downloadDone', 'quit']) {
    client.on(event, (...args) => log.push([event, ...args].join(' ')));
  }
  client.on('error', (error) => log.push(error.code)).once('connectComplete', () => act(client));
  await new Promise((resolve) => client.open().on('quit', resolve));
  return log;
}

const scripted = (text) => nodeServer((socket) => socket.once('data', () => socket.end(text)));

test('it logs in, downloads, resumes and quits', async () => {
  const large = Buffer.alloc(9e6, TRICKY);
  const { address } = serve({ 'a 100%': large, empty: '', part: 'abcdef' });
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'part'), 'ABC?');
  const offsets = [];
  const log = await session({ ...address, folder }, (client) => {
    client.on('notify', (name, value) => name === 'offset' && offsets.push(value));
    client.download('a 100%');
    client.download('empty');
    client.download('part', 3);
    client.quit();
  });
  expect(log).toEqual([
    'connectComplete true',
    ...['downloadStart a 100% 9000000 0', 'downloadDone a 100% true'],
    ...['downloadStart empty 0 0', 'downloadDone empty true'],
    ...['downloadStart part 6 3', 'downloadDone part true'],
    'quit true',
  ]);
  expect(readFileSync(join(folder, 'a 100%')).equals(large)).toBe(true);
  expect(readFileSync(join(folder, 'part'), 'utf8')).toBe('ABCdef');
  expect(offsets.slice(-4)).toEqual([9e6, 0, 3, 6]);
});

test('it reports each of the five errors', async () => {
  const { address, folder } = serve({ short: '1' });
  symlinkSync(join(folder, 'short'), join(folder, 'link'));
  const refused = await session({ ...address, password: 'wrong' }, (client) => {
    client.download('short');
    client.quit();
  });
  expect(refused).toEqual([
    'BAD_USERPASS',
    'connectComplete false',
    'BAD_PERMISSIONS',
    'quit true',
  ]);
  const log = await session(address, (client) => {
    for (const name of ['none', '../short', 'link']) client.download(name);
    client.download('short', 2);
    client.send('DANCE\n');
    client.quit();
  });
  expect(log.slice(1, -1).join()).toBe(
    'NOT_FOUND,BAD_PERMISSIONS,BAD_PERMISSIONS,NOTRANSFER,UNKNOWN',
  );
});

test('a file that looks like messages arrives whole at any chunking', async () => {
  const folder = temporaryFolder();
  const client = new FlpClient({ ...(await nodeServer((socket) => socket.resume())), folder });
  afterTest(() => client.abort());
  await once(client.open(), 'connectDone');
  const header = `FLP STARTGET tricky ${TRICKY.length}\n`;
  const stream = Buffer.concat([Buffer.from(header), TRICKY, Buffer.from('FLP DONEGET\n')]);
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }),
    (sizes) => {
      const done = [];
      client.once('downloadDone', (...args) => done.push(...args));
      for (let [at, index] = [0, 0]; at < stream.length; index++) {
        client.emit('recv', stream.subarray(at, (at += sizes[index % sizes.length])));
      }
      expect(done).toEqual(['tricky', true]);
      expect(readFileSync(join(folder, 'tricky')).equals(TRICKY)).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, examples: [[[1]], [[stream.length]]] });
});

test.each([
  '../out 1',
  '..%2Fout 1',
  '.. 1',
  'a%00 1',
  'link 1',
  'ok -1',
  'ok 1 2',
  'x'.repeat(5000),
])("a server's offer %# is refused, and nothing is written", async (offer) => {
  const top = temporaryFolder();
  const folder = join(top, 'downloads');
  mkdirSync(folder);
  symlinkSync(join(top, 'out'), join(folder, 'link'));
  const address = await scripted(`FLP STARTGET ${offer}\n!FLP DONEGET\n`);
  const log = await session({ ...address, folder });
  expect(log).toEqual([offer === 'link 1' ? 'ELOOP' : 'UNKNOWN', 'quit false']);
  expect([readdirSync(top), readdirSync(folder)]).toEqual([['downloads'], ['link']]);
});

test('a download that is cut short says so', async () => {
  const log = await session({
    ...(await scripted('FLP STARTGET f 9\nabc')),
    folder: temporaryFolder(),
  });
  expect(log).toEqual(['downloadStart f 9 0', 'downloadDone f false', 'quit false']);
});

test('the server answers node:net', async () => {
  const client = nodeClient(serve({ f: 'data' }).address).end('LOGIN a%20b c%0A\r\nGET f\nQUIT\n');
  expect(String(await readToEnd(client))).toBe(
    'FLP LOGGED_IN\nFLP STARTGET f 4 0\ndataFLP DONEGET\n',
  );
});

test('the program copies a file under a blocking run()', async () => {
  const [file, folder] = [join(temporaryFolder(), 'f'), temporaryFolder()];
  writeFileSync(file, TRICKY);
  const { ended } = start([
    process.execPath,
    join(ROOT, 'docs/examples/flp/main.js'),
    file,
    folder,
  ]);
  expect(await ended).toMatchObject({ status: 0, stdout: `f: ${TRICKY.length} bytes\nf: done\n` });
  expect(readFileSync(join(folder, 'f')).equals(TRICKY)).toBe(true);
});
