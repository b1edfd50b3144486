// Copies a file into a folder by way of an FLP server on loopback: node main.js FILE FOLDER
import { basename, dirname, resolve } from 'node:path';
import { MainLoop } from 'gmain';
import { FlpClient } from './client.js';
import { FlpServer } from './server.js';

const [file, folder] = process.argv.slice(2);
if (!folder || resolve(folder) === resolve(dirname(file))) {
  console.error("Usage: node main.js FILE FOLDER, where FOLDER is not the file's own");
  process.exit(2);
}

const loop = new MainLoop();
const login = { username: 'demo', password: crypto.randomUUID() };
const server = new FlpServer({
  folder: dirname(file),
  authenticate: (username, password) => username === login.username && password === login.password,
}).open();

const client = new FlpClient({ ...server.address, ...login, folder })
  .on('connectComplete', (connected) => {
    if (!connected) return;
    client.download(basename(file));
    client.quit();
  })
  .on('downloadStart', (name, size) => console.log(`${name}: ${size} bytes`))
  .on('downloadDone', (name, completed) => console.log(`${name}: ${completed ? 'done' : 'cut'}`))
  .on('error', (error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .on('quit', () => loop.quit())
  .open();

loop.run();
server.close();
