// Properties are given and read in snake_case, camelCase and kebab-case, and interfaces pass instanceof.
import Gio from 'gi://Gio';

const base = new Gio.UnixInputStream({ fd: 40, closeFd: false });
const data = new Gio.DataInputStream({ 'base-stream': base, bufferSize: 7, newline_type: 3, byteOrder: 1 });
print(base.close_fd, base['close-fd'], data.baseStream === base, data.buffer_size, data.newlineType, data.get_byte_order());
data.closeBaseStream = false;
data['byte-order'] = 0;
print(data.get_close_base_stream(), data.byte_order);
const memory = Gio.MemoryOutputStream.new_resizable();
const zlib = new Gio.ZlibCompressor({ level: 3 });
const charset = new Gio.CharsetConverter({ to_charset: 'UTF-8', fromCharset: 'KOI8-R', use_fallback: true });
print(zlib.format, zlib.level, charset.init(null), charset.from_charset, charset.useFallback, memory.dataSize);
const objects = { base, data, memory, zlib, file: Gio.File.new_for_path('new').create(0, null),
  converting: Gio.ConverterOutputStream.new(memory, zlib), task: Gio.Task.new(null, null, null) };
const types = ['InputStream', 'BufferedInputStream', 'FilterOutputStream', 'Seekable', 'PollableInputStream',
  'FileDescriptorBased', 'UnixOutputStream', 'Converter', 'AsyncResult'];
for (const [name, object] of Object.entries(objects)) print(name, ...types.filter((type) => object instanceof Gio[type]));
