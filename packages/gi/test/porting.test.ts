import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { ROOT, start } from '@gmain/testing';
import ts from 'typescript';

const declarationsOf = (entry) =>
  join(ROOT, 'dist/esm/types', entry.split('/')[1] ?? 'entry', 'src/public.d.ts');

/** The tables under a heading that names a module, with the targets in their second column. */
function readTables() {
  const guide = readFileSync(join(ROOT, 'docs/porting.md'), 'utf8');
  return [...guide.matchAll(/^### (.*: `(gmain.*)`)\n([^]*?)(?=^#)/gm)].map(
    ([, title, entry, body]) => {
      const cells = [...body.matchAll(/^\| `.*? \| (.*) \|$/gm)].map(([, cell]) => cell);
      return { title, entry, cells: cells.map((cell) => cell.match(/(?<=^|\s)`.*?`/g) ?? []) };
    },
  );
}

describe('the tables of the porting guide', () => {
  const tables = readTables();
  const program = ts.createProgram([...new Set(tables.map(({ entry }) => declarationsOf(entry)))], {
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
  });
  const checker = program.getTypeChecker();

  /** Looks in the built declarations, which hold just what users may rely on. */
  function exists(entry, target) {
    const [, isNew, name, separator, member] =
      /^`(new )?(\w+)(?:([#.])(\w+))?`$/.exec(target) ?? [];
    const module = checker.getSymbolAtLocation(program.getSourceFile(declarationsOf(entry)));
    const exported = checker.getExportsOfModule(module).find((symbol) => symbol.name === name);
    if (!exported) return false;
    const isAlias = exported.flags & ts.SymbolFlags.Alias;
    const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
    if (separator === '#') return !!checker.getDeclaredTypeOfSymbol(symbol).getProperty(member);
    const value = checker.getTypeOfSymbol(symbol);
    if (separator === '.') return !!value.getProperty(member);
    return !isNew || value.getConstructSignatures().length > 0;
  }

  test('cover every module', () => {
    const entries = ['gmain', 'gmain/streams', 'gmain/threads', 'gmain/net'];
    expect([...new Set(tables.map(({ entry }) => entry))]).toEqual(entries);
  });

  test.each(tables)('$title has only targets that exist', ({ entry, cells }) => {
    expect(cells.length).toBeGreaterThan(0);
    expect(cells).not.toContainEqual([]);
    expect(cells.flat().filter((target) => !exists(entry, target))).toEqual([]);
  });

  test.each([
    '`idleRemove`',
    '`Source#attached`',
    '`Source.attach`',
    '`new idleAdd`',
    '`Task#onCancel`',
  ])('would not pass with %s', (target) => expect(exists('gmain', target)).toBe(false));
});

// These are the outputs of the C programs, which `npm run examples:compare` builds and runs.
test.each([
  ['stdin-watch', '1: één\n2: two\nthe input ends inside a character\n2 lines\n'],
  [
    'queue-source',
    'pushing 1 to 3\nitem 1\nitem 2\nitem 3\npushing 4 to 6\nitem 4\nitem 5\nitem 6\n' +
      'pushing 7 to 9\nitem 7\ncallback released\nfinalized with 2 left\n',
  ],
  ['child-pipes', 'out 1\nout 2\nout 3\nerr 1\nerr 2\nerr 3\nexit code 3\n'],
])('the port of %s.c prints the same', async (name, stdout) => {
  const input = Buffer.concat([Buffer.from('één\r\ntwo\n'), Buffer.of(0xe2)]);
  const port = start([process.execPath, join(ROOT, `docs/examples/${name}.mjs`)], { input });
  expect(await port.ended).toMatchObject({ status: 0, stdout, stderr: '' });
});
