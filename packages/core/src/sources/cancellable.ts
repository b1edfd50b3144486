import type { Cancellable } from '../cancellable.js';
import { IOCondition } from '../constants.js';
import { Source } from '../loop/source.js';

// No subclass: Source's own module may still be loading when this one is.
export function cancellableSourceNew(cancellable: Cancellable): Source {
  const source = new Source();
  const wake = () => (source.readyTime = 0);
  if (cancellable.isCancelled) wake();
  const id = cancellable.listen(wake);
  source.name = 'cancellable';
  source.finalize = () => cancellable.disconnect(id);
  source.dispatch = (callback) => {
    source.readyTime = -1;
    return callback?.();
  };
  if (cancellable.alarmFd >= 0) {
    // Reading `isCancelled` calls `wake` for a cancellation that is news.
    const hasNews = () => cancellable.isCancelled && source.readyTime === 0;
    source.addUnixFd(cancellable.alarmFd, IOCondition.IN, hasNews);
  }
  return source;
}
