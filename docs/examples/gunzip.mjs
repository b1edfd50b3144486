// Unpacks standard input to standard output, with Node's own gunzip between two gmain streams:
//   node gunzip.mjs < file.gz
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { toNodeReadable, toNodeWritable, UnixInputStream, UnixOutputStream } from 'gmain/streams';

const input = new UnixInputStream(0, { closeFd: false });
const output = new UnixOutputStream(1, { closeFd: false });

try {
  await pipeline(toNodeReadable(input), createGunzip(), toNodeWritable(output));
} catch (error) {
  if (error.code !== 'BROKEN_PIPE') {
    console.error(`gunzip: ${error.message}`);
    process.exitCode = 1;
  }
}
