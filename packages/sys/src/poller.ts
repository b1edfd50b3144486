export type ReadyListener = (fd: number, condition: number) => void;

/** A set of fds to wait on, with the semantics of poll(2): ERR, HUP and NVAL come unasked. */
export interface Poller {
  /** Adds `fd`, or changes the events that it is polled for. */
  set(fd: number, events: number): void;
  delete(fd: number): void;
  /**
   * Waits up to `timeoutMs` (-1: without limit), and reports every ready fd. It may return early
   * with none. `report` must not change the set.
   */
  wait(timeoutMs: number, report: ReadyListener): void;
}
