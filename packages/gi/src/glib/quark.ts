// Quark 0 stands for no string.
const strings: (string | null)[] = [null];

export function quark_try_string(string: string | null): number {
  return Math.max(strings.indexOf(string), 0);
}

export function quark_from_string(string: string | null): number {
  if (!strings.includes(string)) strings.push(string);
  return quark_try_string(string);
}

export function quark_to_string(quark: number): string | null {
  return strings[quark] ?? null;
}

export { quark_from_string as quark_from_static_string };
