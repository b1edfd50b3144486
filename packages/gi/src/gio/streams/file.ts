import { fstatSync } from 'node:fs';
import type * as streams from 'gmain/streams';
import { implement } from '../../interop/gobject.js';
import type { MaybeCancellable } from '../cancellable.js';
import { FileInfo } from '../file-info.js';
import { InputStream } from './input-stream.js';
import { IOStream } from './io-stream.js';
import { OutputStream } from './output-stream.js';
import { Seekable } from './stream.js';
import { FileDescriptorBased } from './unix.js';

function queryInfo(stream: streams.FileInputStream | streams.FileOutputStream): FileInfo {
  // Like any operation, it fails on a stream that is busy or closed.
  stream.setPending();
  stream.clearPending();
  return new FileInfo(fstatSync(stream.fd));
}

/** What `File.read` gives. */
export class FileInputStream extends InputStream<streams.FileInputStream> {
  static {
    implement(this, Seekable, FileDescriptorBased);
  }

  get_fd(): number {
    return this.native.fd;
  }

  query_info(_attributes: string, _cancellable: MaybeCancellable): FileInfo {
    return queryInfo(this.native);
  }
}

/** What `File.create`, `append_to` and `replace` give. */
export class FileOutputStream extends OutputStream<streams.FileOutputStream> {
  static {
    implement(this, Seekable, FileDescriptorBased);
  }

  get_fd(): number {
    return this.native.fd;
  }

  query_info(_attributes: string, _cancellable: MaybeCancellable): FileInfo {
    return queryInfo(this.native);
  }
}

/** What `File.open_readwrite` and its kin give. */
export class FileIOStream extends IOStream<streams.FileIOStream> {
  static {
    implement(this, Seekable);
  }

  constructor(native: streams.FileIOStream) {
    super(
      native,
      new FileInputStream(native.inputStream),
      new FileOutputStream(native.outputStream),
    );
  }

  query_info(_attributes: string, _cancellable: MaybeCancellable): FileInfo {
    return queryInfo(this.native.outputStream);
  }
}
