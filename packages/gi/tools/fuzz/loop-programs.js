// Random programs for the main loop. gjs/loop.js says what each step does.

const PRIORITIES = [-100, 0, 0, 0, 1, 200];
const [IN, OUT] = [1, 4];
const SOURCES = { idle: 3, dueTimeout: 2, farTimeout: 2, fd: 2, fdWatch: 3, cancellable: 1 };
const CHANGES = {
  destroy: 3,
  setPriority: 3,
  setReadyTime: 3,
  setCanRecurse: 1,
  write: 3,
  read: 2,
  hangUp: 1,
  cancel: 1,
  reset: 1,
  returnTask: 2,
  pending: 1,
  describe: 1,
};

export function loopProgram({ below, pick, chance, list, weighted }) {
  /** What a callback does each time it is called. After the last, it removes its source. */
  const calls = (depth) =>
    list(1, 4, () => ({ steps: depth > 2 ? [] : steps(0, 3, depth), stays: chance(85) }));

  function step(depth) {
    const iterate = depth === 0 ? 12 : 4;
    const op = weighted({ ...CHANGES, add: 8 - 2 * depth, addChild: 2, startTask: 1, iterate });
    const target = below(8);
    const priority = pick(PRIORITIES);
    switch (op) {
      case 'add':
      case 'addChild': {
        const source = { type: weighted(SOURCES), condition: pick([IN, IN, OUT, IN | OUT]) };
        return { op, target, priority, ...source, canRecurse: chance(20), calls: calls(depth + 1) };
      }
      case 'startTask':
        return { op, priority, isCancellable: chance(50), steps: steps(0, 2, 3) };
      case 'setPriority':
        return { op, target, priority };
      case 'setReadyTime':
        return { op, target, time: pick([0, 0, -1, 2 ** 52]) };
      default:
        return { op, target };
    }
  }

  const steps = (min, max, depth) => list(min, max, () => step(depth));
  return { steps: steps(5, 30, 0) };
}
