// GLib.Bytes copies an array, a list or a string, and compares by contents.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const text = (bytes) => JSON.stringify(new TextDecoder().decode(bytes));
const array = Uint8Array.of(97, 98, 99);
const bytes = new GLib.Bytes(array);
array[0] = 0;
print(bytes.get_size(), text(bytes.toArray()), text(bytes.get_data()), bytes.toArray().constructor.name);
print(bytes.equal(GLib.Bytes.new('abc')), bytes.equal(new GLib.Bytes([97])), Math.sign(bytes.compare(new GLib.Bytes('b'))));
print(text(bytes.new_from_bytes(1, 2).toArray()));
const empty = Gio.MemoryInputStream.new().read_bytes(1, null);
print(empty.get_size(), empty.toArray().length, JSON.stringify(empty.get_data()), JSON.stringify(new GLib.Bytes([]).get_data()));
