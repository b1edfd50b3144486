import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { ROOT, start } from '@gmain/testing';

const gunzip = (input) =>
  start([process.execPath, join(ROOT, 'docs/examples/gunzip.mjs')], { input }).ended;

test('the gunzip example unpacks its input', async () => {
  const stdout = 'a line\n'.repeat(100_000);
  expect(await gunzip(gzipSync(stdout))).toMatchObject({ status: 0, stdout, stderr: '' });
});

test('the gunzip example names bad input', async () => {
  const stderr = 'gunzip: incorrect header check\n';
  expect(await gunzip('plain text')).toMatchObject({ status: 1, stderr });
});
