import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, start, temporaryFolder } from '@gmain/testing';

export const GMAIN = [process.execPath, join(ROOT, 'dist/esm/cli.js')];

export const startLines = (args, options = {}) => start([...GMAIN, 'lines', ...args], options);
export const lines = (args, input = '', options = {}) =>
  startLines(args, { input, ...options }).ended;

/** Runs a bash script in which `gmain` is the command. */
export const shell = (script, options = {}) =>
  start(['bash', '-c', `gmain() { "$NODE" "$CLI" "$@"; }; ${script}`], {
    input: '',
    cwd: temporaryFolder(),
    ...options,
    env: { NODE: GMAIN[0], CLI: GMAIN[1], ...options.env },
  }).ended;

export const success = (stdout, stderr = '') => ({ status: 0, signal: null, stdout, stderr });
export const failure = (stdout, stderr) => ({ status: 1, signal: null, stdout, stderr });

export function folderWith(files, fifos = []) {
  const cwd = temporaryFolder();
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
  if (fifos.length > 0) execFileSync('mkfifo', fifos, { cwd });
  return cwd;
}

export const latin1 = (text) => Buffer.from(text, 'latin1');
