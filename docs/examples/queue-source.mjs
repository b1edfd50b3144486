// A Source that hands out the items of a queue, one an iteration. A port of queue-source.c.
import { idleAdd, MainLoop, Source } from 'gmain';

class QueueSource extends Source {
  items = [];

  prepare() {
    return this.items.length > 0;
  }

  dispatch(callback) {
    return callback(this.items.shift());
  }

  finalize() {
    console.log(`finalized with ${this.items.length} left`);
  }
}

const loop = new MainLoop();
const queue = new QueueSource();
let next = 1;

function produce() {
  console.log(`pushing ${next} to ${next + 2}`);
  for (let i = 0; i < 3; i++) queue.items.push(next++);
  return true;
}

function consume(item) {
  console.log(`item ${item}`);
  return item < 7;
}

function onRemoved() {
  console.log('callback released');
  loop.quit();
}

queue.setCallback(consume, onRemoved);
queue.attach();
// Less urgent than the queue, so it runs only when that is empty.
idleAdd(produce);
loop.run();
