import type * as streams from 'gmain/streams';
import { implement } from '../../interop/gobject.js';
import { InputStream } from './input-stream.js';
import { IOStream } from './io-stream.js';
import { OutputStream } from './output-stream.js';
import { Seekable } from './stream.js';
import { FileDescriptorBased } from './unix.js';

/** What `File.read` gives. */
export class FileInputStream extends InputStream<streams.FileInputStream> {
  static {
    implement(this, Seekable, FileDescriptorBased);
  }

  get_fd(): number {
    return this.native.fd;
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
}
