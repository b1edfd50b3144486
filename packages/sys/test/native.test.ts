import { expect, test } from '@jest/globals';
import { startScript } from '@gmain/testing';

test('the first native call leaves the flags of the standard fds, and stderr, as they were', async () => {
  const outcome = await startScript(`
    import { readFileSync } from 'node:fs';
    import { pipe } from 'gmain';
    const flagsOf = (fd) => /flags:.*/.exec(readFileSync('/proc/self/fdinfo/' + fd, 'utf8'))[0];
    const flags = () => [0, 1, 2].map(flagsOf).join();
    const before = flags();
    pipe();
    console.error(flags() === before ? 'same' : 'changed');`).ended;
  expect(outcome).toMatchObject({ status: 0, stderr: 'same\n' });
});
