import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../policies/util/input-error';

/** `legacy` is any 8-bit code page. kubectl takes such a file too, and the fields that matter here are ASCII. */
export type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'legacy';

export interface Decoded {
  /** A byte-order mark is kept, as U+FEFF, so that encoding gives the same bytes again. */
  readonly text: string;
  readonly encoding: Encoding;
}

export class EncodingError extends InputError {
  /** What can be made out all the same. */
  readonly ascii: string;

  constructor(cause: string, bytes: Buffer) {
    super(`${cause} Save it as UTF-8.`, 1);
    this.ascii = bytes.toString('latin1').replaceAll('\0', '');
  }
}

// YAML forbids the characters 0x80 to 0x9f, which code pages use for quotes and dashes.
const PRIVATE_USE = 0xe000;
const shifted = (by: number) => (character: string) => String.fromCharCode(character.charCodeAt(0) + by);

export function decodeText(bytes: Buffer): Decoded {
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
  // As Latin-1, Node keeps a long text outside the heap, where it brings on no collection.
  if (isUtf8(bytes)) return { text: bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'), encoding: 'utf8' };
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '\ufeff');
  return { text: text.replace(/[\x80-\x9f]/g, shifted(PRIVATE_USE)), encoding: 'legacy' };
}

export function encodeText({ text, encoding }: Decoded): Buffer {
  if (encoding === 'utf16be') return Buffer.from(text, 'utf16le').swap16();
  if (encoding !== 'legacy') return Buffer.from(text, encoding);
  return Buffer.from(
    text.replace(/^\ufeff/, '\xef\xbb\xbf').replace(/[\ue080-\ue09f]/g, shifted(-PRIVATE_USE)),
    'latin1',
  );
}

/** The characters from 0x80 to 0x9f in Windows-1252, with U+FFFD for those that Western text hardly has. */
const WINDOWS_1252 = '€???„…????Š?Œ?Ž??‘’“”?–—?™š?œ?ž?'.replaceAll('?', '\ufffd');
/** Western text has its accents one or two at a time, in words of ASCII letters, and a few signs besides. */
const WESTERN =
  /(?<=[a-z])[À-ÿŠŒŽšœž]{1,2}(?![À-ÿ])|(?<![À-ÿ])[À-ÿŒœ]{1,2}(?=[a-z])|(?<![\x80-\uffff])[àéÀÉ](?![\x80-\uffff])/gi;
const SIGNS = /(?<![\xa1-\uffff])[€£¥§°©®™«»¿¡„…‘’“”–—×]|\u00a0/g;

/** A `legacy` text, read as Windows-1252. */
export function asWestern(text: string): string {
  return text.replace(/[\ue080-\ue09f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - PRIVATE_USE - 0x80));
}

/** The first character of such a text which shows that the code page was another. */
export function findForeignText(text: string): string | undefined {
  return /[\x80-\ufefe\ufffd]/.exec(text.replace(WESTERN, 'e').replace(SIGNS, ' '))?.[0];
}
