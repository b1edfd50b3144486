// The parts of `npm run fuzz:glib` that need no gjs.
import { expect, test } from '@jest/globals';
import { channelProgram } from '../tools/fuzz/channel-programs.js';
import { loopProgram } from '../tools/fuzz/loop-programs.js';
import { createRandom } from '../tools/fuzz/random.js';
import { shrink } from '../tools/fuzz/shrink.js';
import { streamProgram } from '../tools/fuzz/stream-programs.js';
import { tracesOf } from '../tools/fuzz/traces.js';
import { GMAIN } from '../tools/run-program.js';

test.each([
  ['loop', loopProgram],
  ['channel', channelProgram],
  ['stream', streamProgram],
])('a %s program has one trace, whichever programs ran before it', async (kind, generate) => {
  const programs = Array.from({ length: 50 }, (_, i) => ({
    kind,
    ...generate(createRandom(`${i}`)),
  }));
  const traces = await tracesOf(GMAIN, programs);
  expect(traces.filter((trace) => trace.crash)).toEqual([]);
  expect(traces.flat().length).toBeGreaterThan(200);
  expect(await tracesOf(GMAIN, programs.toReversed())).toEqual(traces.toReversed());
});

test('a program that ends its process does not take the rest with it', async () => {
  const sound = { kind: 'loop', steps: [] };
  const [before, broken, after] = await tracesOf(GMAIN, [sound, { kind: 'unknown' }, sound]);
  expect(broken).toEqual({ crash: expect.stringMatching(/^1: /) });
  expect(after).toEqual(before);
});

test('shrinking keeps just what the difference needs', async () => {
  const program = { steps: [1, { steps: [2, 'needed', 3] }, 4, 'needed too', { steps: [5] }] };
  const compare = async (programs) =>
    programs.map((one) => ({ program: one, differs: /"needed".*too/.test(JSON.stringify(one)) }));
  expect((await shrink({ program }, compare)).program).toEqual({
    steps: [{ steps: ['needed'] }, 'needed too'],
  });
});
