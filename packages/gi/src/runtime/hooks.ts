// Node's module hooks. Before Node 22.15 they run on a thread of their own, so they import nothing.

interface Resolved {
  url: string;
  shortCircuit?: boolean;
}

/** A module that has `source` for its text. */
export const moduleOf = (source: string): string =>
  `data:text/javascript,${encodeURIComponent(source)}`;

let launcherUrl = '';

export function initialize(url: string): void {
  launcherUrl = url;
}

function sourceFor(specifier: string, parentURL: string | undefined): string | undefined {
  const [, name, version = '2.0'] = /^gi:\/\/([^?]*)(?:\?version=(.*))?/.exec(specifier) ?? [];
  if (name !== undefined) {
    const key = version === '2.0' ? name : `${name}-${version}`;
    return `export default imports.gi[${JSON.stringify(key)}];`;
  }
  if (specifier === 'system') {
    return `export default imports.system;
      export const { exit, gc, programArgs, programInvocationName, programPath } = imports.system;`;
  }
  const isMainModule = parentURL === undefined && specifier.startsWith('file:');
  if (!isMainModule) return undefined;
  return `import { launch } from ${JSON.stringify(launcherUrl)};
    await launch(${JSON.stringify(specifier)});`;
}

export function resolve<Context extends { parentURL?: string }, Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
): Resolved | Result {
  const source = sourceFor(specifier, context.parentURL);
  return source === undefined
    ? next(specifier, context)
    : { url: moduleOf(source), shortCircuit: true };
}
