// Records what conformance cases print on real GLib: those that are named, or else all.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { allCases, GJS, recordingOf, runProgram } from './run-program.js';

const named = process.argv.slice(2).map((path) => resolve(path));
let recorded = 0;
for (const path of named.length > 0 ? named : allCases()) {
  const { stdout, stderr, status } = await runProgram([...GJS, path]);
  if (status === 0) {
    writeFileSync(recordingOf(path), stdout);
    recorded++;
  } else {
    console.error(`${path}: gjs ended with ${status}\n${stderr}`);
    process.exitCode = 1;
  }
}
console.log(`Recorded ${recorded} cases`);
