import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { scratch } from './launch.js';

const ASCII_WORDS = 'the main loop reads lines from a pipe and hands each one over'.split(' ');
const FOREIGN_WORDS = {
  ascii: ASCII_WORDS,
  mixed: ['naïve', 'größe', 'данные', '日本語', 'καλή', 'déjà'],
  japanese: ['日本語', 'パイプ', '読み込み', 'ひらがな', '文字', '行'],
};
export type TextKind = keyof typeof FOREIGN_WORDS;

/** A line ends with the word that takes it past this many bytes of UTF-8, so at about 80. */
const LINE_BYTES = 76;
const DISTINCT_LINES = 10_000;

function sampleLines(kind: TextKind): string[] {
  let seed = 1;
  const random = (below: number) => (seed = (seed * 48_271) % (2 ** 31 - 1)) % below;
  return Array.from({ length: DISTINCT_LINES }, (_, index) => {
    let line = String(index);
    while (Buffer.byteLength(line) < LINE_BYTES) {
      const words = random(3) === 0 ? FOREIGN_WORDS[kind] : ASCII_WORDS;
      line += ` ${words[random(words.length)] ?? ''}`;
    }
    return `${line}\n`;
  });
}

/** The path of a file of `count` lines, made on first use. Unless ASCII, a third of its words are not. */
export function textSample(kind: TextKind, encoding: string, count: number): string {
  const path = join(scratch, `${kind}-${encoding}-${count}.txt`);
  if (existsSync(path)) return path;
  const lines = sampleLines(kind);
  const encoded = (some: string[]) => iconv.encode(some.join(''), encoding);
  const all = encoded(lines);
  for (let left = count; left > 0; left -= lines.length) {
    appendFileSync(path, left < lines.length ? encoded(lines.slice(0, left)) : all);
  }
  return path;
}
