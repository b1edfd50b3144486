// Truncating a memory stream sets aside exactly that much, and writing grows it to a power of two again.
import Gio from 'gi://Gio';

const output = Gio.MemoryOutputStream.new_resizable();
output.write('abc', null);
for (const size of [2, 40, 0]) {
  output.truncate(size, null);
  print(output.size, output.data_size);
}
output.write('d', null);
print(output.size, output.data_size);
