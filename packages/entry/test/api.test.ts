import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { ROOT, start } from '@gmain/testing';

test('the public API is as reported; after a deliberate change, run `npm run api`', async () => {
  const { stdout } = await start([process.execPath, 'scripts/api-report.js'], { cwd: ROOT }).ended;
  expect(stdout).toBe(readFileSync(join(ROOT, 'docs/api-report.md'), 'utf8'));
});
