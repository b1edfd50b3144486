import { checkCString } from '@gmain/core';
import type { Charset } from './charset.js';
import { IconvDecoder, IconvEncoder } from './iconv.js';
import { LATIN1 } from './latin1.js';
import { Utf16Decoder, Utf16Encoder } from './utf16.js';
import { UTF8 } from './utf8.js';

/** The charset that iconv knows by `name`. The commonest are done in Node, to the same effect. */
export function openCharset(name: string): Charset {
  const upper = checkCString('encoding', name).toUpperCase();
  if (/^UTF-?8$/.test(upper)) return UTF8;
  if (/^(LATIN1|ISO[-_]?8859-1)$/.test(upper)) return LATIN1;
  if (/^UTF-?16(LE|BE)?$/.test(upper)) {
    const order = (['LE', 'BE'] as const).find((suffix) => upper.endsWith(suffix)) ?? 'marked';
    return { decoder: new Utf16Decoder(order), encoder: new Utf16Encoder(order) };
  }
  return { decoder: new IconvDecoder(name), encoder: new IconvEncoder(name) };
}
