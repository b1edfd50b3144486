type Words<List extends string> = List extends `${infer Word} ${infer Rest}`
  ? Word | Words<Rest>
  : List;

/** The members of an enumeration or of a set of flags, by name. */
export type Members<List extends string> = Readonly<Record<Words<List>, number>>;

function numbered<List extends string>(list: List, valueAt: (index: number) => number) {
  const entries = list.split(' ').map((name, index) => [name, valueAt(index)]);
  return Object.fromEntries(entries) as Members<List>;
}

/** Numbers the names in `list` 0, 1, 2, 3… */
export const enumeration = <List extends string>(list: List): Members<List> =>
  numbered(list, (index) => index);

/** Numbers the names in `list` 0, 1, 2, 4… */
export const flags = <List extends string>(list: List): Members<List> =>
  numbered(list, (index) => (1 << index) >> 1);
