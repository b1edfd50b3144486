import { expect, test } from '@jest/globals';
import { fuzzOptions, outputOf } from '@gmain/testing';

// `npm run fuzz` makes 100,000 rounds of it.
test('abandoned streams leave no fd, source, heap or native memory', async () => {
  const script = `
    import * as fs from 'node:fs';
    import { setTimeout as delay } from 'node:timers/promises';
    import * as gmain from 'gmain';
    import * as S from 'gmain/streams';
    const before = process.resourceUsage().maxRSS;
    const fdCount = () => fs.readdirSync('/proc/self/fd').length;
    async function round() {
      const [near, far] = gmain.socketpair();
      const input = new S.UnixInputStream(near);
      const reading = input.readBytesAsync(9);
      const gzip = new S.ConverterOutputStream(new S.MemoryOutputStream(), new S.ZlibCompressor());
      new S.ConverterOutputStream(gzip, new S.CharsetConverter('SJIS', 'UTF-8')).write(Uint8Array.of(1));
      new S.UnixOutputStream(far).write(Uint8Array.of(1));
      await reading;
      await new S.File('main.mjs').readAsync();
    }
    async function collect() {
      for (let pass = 0; pass < 4; pass++) gc(), await delay(1);
      gmain.MainContext.default().iteration();
    }
    await round();
    await collect();
    const fds = fdCount();
    for (let count = 1; count <= ${fuzzOptions(2000).numRuns}; count++) {
      await round();
      if (count % 100 === 0) await collect();
    }
    console.log(fdCount() - fds, gmain.MainContext.default().inspect().length);
    console.log(process.resourceUsage().maxRSS - before < 160 * 1024);`;
  const nodeFlags = ['--max-old-space-size=64', '--expose-gc'];
  expect(await outputOf(script, { nodeFlags })).toBe('0 0\ntrue\n');
});
