import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fuzzOptions } from '@gmain/testing';
import { MainContext, Source, VirtualClock } from 'gmain';

const target = fc.nat();
const priority = fc.integer({ min: -2, max: 2 });
const delay = fc.integer({ min: -1, max: 60 });
const step = fc.oneof(
  fc.record({
    add: fc.array(fc.tuple(priority, delay), { minLength: 1, maxLength: 60, size: 'max' }),
  }),
  fc.record({ destroy: fc.array(target, { maxLength: 80, size: 'max' }) }),
  fc.record({ retime: target, delay }),
  fc.record({ move: target, priority }),
  fc.record({ advance: fc.nat(20) }),
);

test('the heap and the queues dispatch what a scan of every source would', () => {
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    const clock = new VirtualClock();
    const context = new MainContext({ clock });
    const timeIn = (ms) => (ms < 0 ? -1 : clock.now() + ms * 1000);
    const ran = [];
    const list = [];
    const take = (index) => list.splice(index % list.length, 1)[0];

    for (const action of steps) {
      for (const [priority, ms] of action.add ?? []) {
        const source = Object.assign(new Source(), { priority, readyTime: timeIn(ms) });
        source.setCallback(() => ran.push(source.id) % 3 > 0).attach(context);
        list.push(source);
      }
      for (const index of action.destroy ?? []) take(index)?.destroy();
      if (list.length > 0 && 'retime' in action) {
        list[action.retime % list.length].readyTime = timeIn(action.delay);
      }
      if (list.length > 0 && 'move' in action) {
        list.push(Object.assign(take(action.move), { priority: action.priority }));
      }
      clock.advance(action.advance ?? 0);

      const alive = list.filter((source) => !source.isDestroyed);
      const due = alive.filter(({ readyTime }) => readyTime >= 0 && readyTime <= clock.now());
      const top = Math.min(...due.map((source) => source.priority));
      expect(alive.every((source) => context.findSourceById(source.id) === source)).toBe(true);
      context.iteration();
      expect(ran.splice(0)).toEqual(due.filter((s) => s.priority === top).map((s) => s.id));
    }
  });
  fc.assert(property, fuzzOptions());
});
