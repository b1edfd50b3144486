import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runProgram } from '../run-program.js';

const INTERPRETER = fileURLToPath(new URL('gjs/main.js', import.meta.url));

/** Gives each program's trace on `runtime`. One that ends its process gets `{ crash }` instead. */
export async function tracesOf(runtime, programs) {
  const folder = mkdtempSync(join(tmpdir(), 'gmain-fuzz-'));
  const traces = [];
  try {
    // GJS cannot make a pipe, but it can open these.
    spawnSync('mkfifo', ['0', '1'], { cwd: folder });
    while (traces.length < programs.length) {
      writeFileSync(join(folder, 'programs'), JSON.stringify(programs.slice(traces.length)));
      const { stdout, stderr, status } = await runProgram([...runtime, INTERPRETER, folder]);
      const lines = stdout.split('\n').filter((line) => /^\[.*\]$/s.test(line));
      traces.push(...lines.map((line) => JSON.parse(line)));
      if (traces.length < programs.length)
        traces.push({ crash: `${status}: ${stderr.slice(-400)}` });
    }
    return traces;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
