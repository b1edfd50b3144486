import { ErrorDomain, GError, holdReady, type MainContext, Source, type Task } from '@gmain/core';
import { blockThroughContext, type Steps, type Wait } from '@gmain/streams';
import { EAI, type ResolveFailure } from '@gmain/sys';
import { builtFile, threadNew } from '@gmain/threads';

/** So that a burst of connections does not start a thread for each. */
const MOST_THREADS = 4;

const UNKNOWN_HOST = new Set<number>(Object.values(EAI));

type Answer = string[] | ResolveFailure;
type Listener = (answer: Task<Answer>) => void;

export function hostsIn(answer: Answer, name: string): string[] {
  if (Array.isArray(answer)) return answer;
  const code = UNKNOWN_HOST.has(answer.code) ? 'HOST_NOT_FOUND' : 'FAILED';
  throw new GError(ErrorDomain.IO, code, `Cannot look up '${name}': ${answer.reason}`);
}

/** The look-ups of one context. All who ask for a name while it is under way share one answer. */
class Resolver {
  static readonly #ofContext = new WeakMap<MainContext, Resolver>();

  static of(context: MainContext): Resolver {
    const resolver = this.#ofContext.get(context) ?? new Resolver(context);
    this.#ofContext.set(context, resolver);
    return resolver;
  }

  readonly #context: MainContext;
  readonly #module = builtFile('lookup-thread.js');
  readonly #listeners = new Map<string, Set<Listener>>();
  readonly #unstarted: string[] = [];
  #threads = 0;

  private constructor(context: MainContext) {
    this.#context = context;
  }

  /** Gives the way to lose interest. */
  ask(name: string, listener: Listener): () => void {
    const listeners = this.#listeners.get(name) ?? new Set();
    if (!this.#listeners.has(name)) this.#unstarted.push(name);
    this.#listeners.set(name, listeners.add(listener));
    this.#startMore();
    return () => listeners.delete(listener);
  }

  #startMore(): void {
    while (this.#threads < MOST_THREADS) {
      const name = this.#unstarted.shift();
      if (name === undefined) return;
      if (this.#listeners.get(name)?.size === 0) this.#listeners.delete(name);
      else this.#start(name);
    }
  }

  #start(name: string): void {
    const options = { context: this.#context };
    this.#threads++;
    threadNew<Answer>(this.#module, 'resolveHost', name, options).onDone((answer) => {
      this.#threads--;
      for (const listener of this.#listeners.get(name) ?? []) listener(answer);
      this.#listeners.delete(name);
      this.#startMore();
    });
  }
}

/** The numeric addresses of `name`, best first, from a thread of the pool. */
export function* lookUp(name: string): Steps<string[]> {
  let answer: Task<Answer> | undefined;
  let source: Source | undefined;
  const wait: Wait = {
    block: (cancellable) => blockThroughContext(wait, cancellable),
    arm(task, resume) {
      const resolver = Resolver.of(task.context);
      source = task.attachSource(new Source(), resume);
      source.finalize = resolver.ask(name, (given) => {
        answer = given;
        if (source) holdReady(source, true);
      });
    },
    disarm: () => source?.destroy(),
  };
  while (!answer) yield wait;
  return hostsIn(answer.finish(), name);
}
