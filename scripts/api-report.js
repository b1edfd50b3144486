// Prints every declaration that users can reach from the built package, without comments.
// The copy in docs/api-report.md makes a change of the public API show in a diff.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports)
  .filter(([, target]) => target.import)
  .map(([path, target]) => [name + path.slice(1), resolve(target.import.types)]);

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(file));
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isOurs = (node) =>
  node.getSourceFile().fileName.startsWith(resolve('dist')) &&
  (ts.isSourceFile(node) || ts.isSourceFile(statementOf(node).parent));
const declarationsOf = (symbol) => (symbol.declarations ?? []).filter(isOurs);
const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

/** The symbols that a declaration mentions. A module that is used as a namespace mentions its exports. */
function* mentionedIn(node) {
  if (ts.isSourceFile(node)) return yield* exportsOf(node).map(original);
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol) yield original(symbol);
  for (const child of node.getChildren()) if (!ts.isJSDoc(child)) yield* mentionedIn(child);
}

function print(node) {
  if (ts.isSourceFile(node))
    return `// { ${exportsOf(node)
      .map((symbol) => symbol.name)
      .sort()
      .join(', ')} }`;
  return printer
    .printNode(ts.EmitHint.Unspecified, statementOf(node), node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ *(#private;|private .*)\n/gm, '')
    .replace(/import\(["'][^"']*["']\)\./g, '');
}

function section(title, symbols) {
  const texts = symbols.toSorted(byName).flatMap((symbol) => {
    const alias = symbol.name === original(symbol).name ? [] : [`// exported as ${symbol.name}`];
    return [...alias, ...declarationsOf(original(symbol)).map(print)];
  });
  return `## ${title}\n\n\`\`\`typescript\n${texts.join('\n')}\n\`\`\`\n`;
}

const exported = entries.map(([entry, file]) => [entry, exportsOf(program.getSourceFile(file))]);
const named = new Set(exported.flatMap(([, symbols]) => symbols.map(original)));
const reached = new Set(named);
for (const symbol of reached) {
  for (const node of declarationsOf(symbol))
    for (const next of mentionedIn(node)) reached.add(next);
}

const report = [
  '# Public API\n\nWritten by `npm run api`, and checked by the tests.\n',
  ...exported.map(([entry, symbols]) => section(entry, symbols)),
  section(
    'Reached through the above',
    [...reached].filter((symbol) => !named.has(symbol)),
  ),
];
process.stdout.write(report.join('\n'));
