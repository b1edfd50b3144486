import * as gmain from 'gmain';
import { checkCallback, guarded } from '../interop/callbacks.js';
import { nativeOf, Wrapper, wrapperOf } from '../interop/wrapper.js';
import { type MainContext, nativeContext, wrapContext } from './main-context.js';

/** A true result keeps the source. */
export type SourceFunc = () => unknown;

export const wrapSource = (native: gmain.AnySource): Source =>
  wrapperOf(native, () => new Source(native));

/** Wraps a new source under the name that GLib gives its kind. */
export const namedSource = (native: gmain.AnySource, name: string): Source =>
  wrapSource(Object.assign(native, { name }));

/** Something that a context dispatches when it is ready. */
export class Source extends Wrapper<gmain.AnySource> {
  static remove(id: number): boolean {
    return gmain.sourceRemove(id);
  }

  static set_name_by_id(id: number, name: string): void {
    const native = gmain.MainContext.default().findSourceById(id);
    if (native) native.name = name;
  }

  attach(context: MainContext | null): number {
    return this.native.attach(nativeContext(context));
  }

  destroy(): void {
    this.native.destroy();
  }

  is_destroyed(): boolean {
    return this.native.isDestroyed;
  }

  /** As in GJS, the callback gets no arguments, whatever the kind of source. */
  set_callback(callback: SourceFunc): void {
    checkCallback(callback);
    if (this.is_destroyed()) return;
    (this.native as gmain.Source).setCallback(guarded(() => callback()));
  }

  get_id(): number {
    return this.native.id;
  }

  get_context(): MainContext | null {
    const { context } = this.native;
    return context && wrapContext(context);
  }

  get_time(): number {
    return this.native.time;
  }

  get_name(): string | null {
    return this.native.name;
  }

  set_name(name: string): void {
    this.native.name = name;
  }

  set_static_name(name: string): void {
    this.native.name = name;
  }

  get_priority(): number {
    return this.native.priority;
  }

  set_priority(priority: number): void {
    this.native.priority = priority;
  }

  get_can_recurse(): boolean {
    return this.native.canRecurse;
  }

  set_can_recurse(can_recurse: boolean): void {
    this.native.canRecurse = can_recurse;
  }

  get_ready_time(): number {
    return this.native.readyTime;
  }

  set_ready_time(ready_time: number | bigint): void {
    this.native.readyTime = Number(ready_time);
  }

  add_child_source(child: Source): void {
    this.native.addChildSource(nativeOf(child, Source));
  }

  remove_child_source(child: Source): void {
    this.native.removeChildSource(nativeOf(child, Source));
  }

  add_unix_fd(fd: number, events: number): gmain.UnixFdTag {
    return this.native.addUnixFd(fd, events);
  }

  modify_unix_fd(tag: gmain.UnixFdTag, events: number): void {
    this.native.modifyUnixFd(tag, events);
  }

  remove_unix_fd(tag: gmain.UnixFdTag): void {
    this.native.removeUnixFd(tag);
  }

  query_unix_fd(tag: gmain.UnixFdTag): number {
    return this.native.queryUnixFd(tag);
  }
}
