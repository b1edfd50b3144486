import { GLibError, ShellError } from './error.js';
import { spawn_async, spawn_sync, SpawnFlags } from './spawn.js';

/** One piece of a word: in single quotes, in double quotes, escaped, or plain. */
const PIECE = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^ \t\n'"\\])/gs;
const TOKEN = new RegExp(`[ \\t\\n]+|#[^\\n]*|(?<word>(?:${PIECE.source})+)|(?<stray>.)`, 'gs');

function unquote(_piece: string, single?: string, double?: string, escaped?: string, plain = '') {
  return single ?? double?.replace(/\\([$`"\\\n])/g, '$1') ?? escaped?.replace('\n', '') ?? plain;
}

/** Splits a command line by a shell's rules for quotes. It expands nothing. */
export function shell_parse_argv(command_line: string): [ok: boolean, argv: string[]] {
  const argv = [...command_line.matchAll(TOKEN)].flatMap(({ groups: { word, stray } = {} }) => {
    if (stray === undefined) return word?.replace(PIECE, unquote) ?? [];
    throw new GLibError(
      ShellError,
      ShellError.BAD_QUOTING,
      `Unmatched ${stray} in ${command_line}`,
    );
  });
  if (argv.length > 0) return [true, argv];
  throw new GLibError(ShellError, ShellError.EMPTY_STRING, 'The command line is empty');
}

export function spawn_command_line_async(command_line: string): boolean {
  return spawn_async(null, shell_parse_argv(command_line)[1], null, SpawnFlags.SEARCH_PATH)[0];
}

export function spawn_command_line_sync(command_line: string): ReturnType<typeof spawn_sync> {
  return spawn_sync(null, shell_parse_argv(command_line)[1], null, SpawnFlags.SEARCH_PATH);
}
