import type * as streams from 'gmain/streams';
import { defineProperties, type Properties, readProperties } from '../../interop/gobject.js';
import { existingWrapper, nativeOf } from '../../interop/wrapper.js';
import { InputStream } from './input-stream.js';
import { OutputStream } from './output-stream.js';

interface Filter<Base> {
  base_stream: Base;
  close_base_stream: boolean;
}

export type InputFilterProperties<Own> = Properties<Filter<InputStream> & Own>;
export type OutputFilterProperties<Own> = Properties<Filter<OutputStream> & Own>;

/** Parts a filter's properties into its base stream, gmain's options and its own `names`. */
export function readInputFilter<Own>(
  type: { name: string },
  properties: InputFilterProperties<Own>,
  names: (keyof Own)[],
) {
  const own = readProperties<Filter<InputStream> & Own>(type, properties, [
    'base_stream',
    'close_base_stream',
    ...names,
  ]);
  return {
    base: nativeOf(own.base_stream, InputStream),
    closeBaseStream: own.close_base_stream,
    own,
  };
}

export function readOutputFilter<Own>(
  type: { name: string },
  properties: OutputFilterProperties<Own>,
  names: (keyof Own)[],
) {
  const own = readProperties<Filter<OutputStream> & Own>(type, properties, [
    'base_stream',
    'close_base_stream',
    ...names,
  ]);
  return {
    base: nativeOf(own.base_stream, OutputStream),
    closeBaseStream: own.close_base_stream,
    own,
  };
}

/** Reads from another stream. */
export abstract class FilterInputStream<
  Native extends streams.FilterInputStream = streams.FilterInputStream,
> extends InputStream<Native> {
  static {
    defineProperties(this, 'base_stream', 'close_base_stream');
  }

  declare readonly base_stream: InputStream;
  declare readonly baseStream: InputStream;
  declare close_base_stream: boolean;
  declare closeBaseStream: boolean;

  get_base_stream(): InputStream {
    return existingWrapper(this.native.baseStream) as InputStream;
  }

  get_close_base_stream(): boolean {
    return this.native.closeBaseStream;
  }

  set_close_base_stream(close_base: boolean): void {
    this.native.closeBaseStream = close_base;
  }
}

/** Writes to another stream. */
export abstract class FilterOutputStream<
  Native extends streams.FilterOutputStream = streams.FilterOutputStream,
> extends OutputStream<Native> {
  static {
    defineProperties(this, 'base_stream', 'close_base_stream');
  }

  declare readonly base_stream: OutputStream;
  declare readonly baseStream: OutputStream;
  declare close_base_stream: boolean;
  declare closeBaseStream: boolean;

  get_base_stream(): OutputStream {
    return existingWrapper(this.native.baseStream) as OutputStream;
  }

  get_close_base_stream(): boolean {
    return this.native.closeBaseStream;
  }

  set_close_base_stream(close_base: boolean): void {
    this.native.closeBaseStream = close_base;
  }
}
