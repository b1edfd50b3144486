const LF = 0x0a;

/**
 * Finds line terminators in one piece of text after another. Each terminator is searched for
 * natively and its next place remembered, so no character is looked at twice for the same one.
 */
export class LineScanner {
  /** The length of the terminator that `find` last found. */
  matchLength = 0;

  readonly #terminators: readonly string[];
  /** Whether CR and CRLF are both terminators. CRLF is then found as a CR that an LF follows. */
  readonly #joinsCrLf: boolean;
  readonly #needles: { readonly text: string; nextAt: number }[];
  #text = '';

  /** Apart from CR and CRLF, no terminator may begin with another. */
  constructor(terminators: readonly string[]) {
    this.#terminators = terminators;
    this.#joinsCrLf = terminators.includes('\r') && terminators.includes('\r\n');
    this.#needles = terminators
      .filter((text) => !(this.#joinsCrLf && text === '\r\n'))
      .map((text) => ({ text, nextAt: -1 }));
  }

  load(text: string): void {
    this.#text = text;
    for (const needle of this.#needles) needle.nextAt = -1;
  }

  /** Where the first terminator from `from` on starts, or -1. `from` must never move back. */
  find(from: number): number {
    const text = this.#text;
    let first = text.length;
    for (const needle of this.#needles) {
      if (needle.nextAt < from) {
        const at = text.indexOf(needle.text, from);
        needle.nextAt = at < 0 ? text.length : at;
      }
      if (needle.nextAt < first) {
        first = needle.nextAt;
        this.matchLength = needle.text.length;
      }
    }
    if (first === text.length) return -1;
    if (this.#isJoiningCr(first) && text.charCodeAt(first + 1) === LF) this.matchLength = 2;
    return first;
  }

  /** Whether the terminator found `at` is a CR that ends the text, and may yet become a CRLF. */
  mayGrow(at: number): boolean {
    return at === this.#text.length - 1 && this.#isJoiningCr(at);
  }

  /** Where, from `from` on, the text ends in the start of a terminator; else the text's length. */
  undecidedFrom(from: number): number {
    const text = this.#text;
    let first = text.length;
    for (const terminator of this.#terminators) {
      for (let at = Math.max(from, text.length - terminator.length + 1); at < first; at++) {
        if (terminator.startsWith(text.slice(at))) first = at;
      }
    }
    return first;
  }

  #isJoiningCr(at: number): boolean {
    return this.#joinsCrLf && this.#text[at] === '\r';
  }
}
