// Runs the programs in the folder that is its argument, and prints each one's trace as a line.
import GLib from 'gi://GLib';
import { runChannelProgram } from './channel.js';
import { runLoopProgram } from './loop.js';
import { runStreamProgram } from './stream.js';

const INTERPRETERS = { loop: runLoopProgram, channel: runChannelProgram, stream: runStreamProgram };

GLib.chdir(ARGV[0]);
for (const program of JSON.parse(new TextDecoder().decode(GLib.file_get_contents('programs')[1]))) {
  const trace = [];
  INTERPRETERS[program.kind](program, (...words) => trace.push(words.join(' ')));
  print(JSON.stringify(trace));
}
