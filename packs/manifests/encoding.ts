import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../policies/util/input-error';

/** `legacy` is any 8-bit code page. kubectl accepts such files, and the fields that podfit reads are ASCII. */
export type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'legacy';

/** A file's text, with the encoding in which an edited version must be written back. */
export interface DecodedText {
  /** A byte-order mark is kept, as U+FEFF, so that encoding gives the same bytes again. */
  readonly text: string;
  readonly encoding: Encoding;
}

export class EncodingError extends InputError {
  /** The file's bytes read as ASCII, so that a caller can still guess whether it is a manifest. */
  readonly ascii: string;

  constructor(cause: string, bytes: Buffer) {
    super(`${cause} Save it as UTF-8.`, 1);
    this.ascii = bytes.toString('latin1').replaceAll('\0', '');
  }
}

// YAML forbids the characters 0x80 to 0x9f, which code pages use for quotes and dashes. They are moved to Unicode's
// private use area on reading, and moved back on writing.
const PRIVATE_USE = 0xe000;
const shiftCharCode = (by: number) => (character: string) => String.fromCharCode(character.charCodeAt(0) + by);

/** Detects a file's encoding from its first bytes and decodes it. Windows tools often write UTF-16. */
export function decodeText(bytes: Buffer): DecodedText {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new EncodingError('The file is UTF-32 or is not text.', bytes);
  }
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  if (isLittle || (first === 0xfe && second === 0xff) || first === 0) {
    if (bytes.length % 2 === 1) throw new EncodingError('The file starts as UTF-16 but has an odd length.', bytes);
    return {
      text: (isLittle ? bytes : Buffer.from(bytes).swap16()).toString('utf16le'),
      encoding: isLittle ? 'utf16le' : 'utf16be',
    };
  }
  // Node stores a long Latin-1 string outside the heap, where it triggers no garbage collection.
  if (isUtf8(bytes)) return { text: bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'), encoding: 'utf8' };
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '\ufeff');
  return { text: text.replace(/[\x80-\x9f]/g, shiftCharCode(PRIVATE_USE)), encoding: 'legacy' };
}

export function encodeText({ text, encoding }: DecodedText): Buffer {
  if (encoding === 'utf16be') return Buffer.from(text, 'utf16le').swap16();
  if (encoding !== 'legacy') return Buffer.from(text, encoding);
  return Buffer.from(
    text.replace(/^\ufeff/, '\xef\xbb\xbf').replace(/[\ue080-\ue09f]/g, shiftCharCode(-PRIVATE_USE)),
    'latin1',
  );
}

/**
 * In text that was decoded as `legacy`, finds a quoted two-byte character whose second byte is that of a backslash.
 * Such text has bytes from 0x80 to 0x9f, or runs of other high bytes that no Western word has.
 */
export function findFalseBackslash(text: string): number | undefined {
  if (!/[\ue080-\ue09f]|[\xa1-\xff]{3}/.test(text)) return undefined;
  for (const { index } of text.matchAll(/[\ue081-\ue09f\xa1-\xfe]\\/g))
    if (text.slice(text.lastIndexOf('\n', index) + 1, index).includes('"')) return index;
  return undefined;
}

/** The characters 0x80 to 0x9f of Windows-1252. Those that are rare in Western text are replaced by U+FFFD. */
const WINDOWS_1252 = '€???„…????Š?Œ?Ž??‘’“”?–—?™š?œ?ž?'.replaceAll('?', '\ufffd');
/** Matches accented letters as Western languages use them: one or two at a time, among ASCII letters. */
const WESTERN =
  /(?<=[a-z])[À-ÿŠŒŽšœž]{1,2}(?![À-ÿ])|(?<![À-ÿ])[À-ÿŒœ]{1,2}(?=[a-z])|(?<![\x80-\uffff])[àéÀÉ](?![\x80-\uffff])/gi;
const SIGNS = /(?<![\xa1-\uffff])[€£¥§°©®™«»¿¡„…‘’“”–—×]|\u00a0/g;

/** Reinterprets text that was decoded as `legacy` as Windows-1252. */
export function decodeWindows1252(text: string): string {
  return text.replace(/[\ue080-\ue09f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - PRIVATE_USE - 0x80));
}

/** Returns the first character of `decodeWindows1252`'s result which suggests that the code page was another. */
export function findForeignText(text: string): string | undefined {
  return /[\x80-\ufefe\ufffd]/.exec(text.replace(WESTERN, 'e').replace(SIGNS, ' '))?.[0];
}
