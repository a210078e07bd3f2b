import { InputError } from '../../policies/util/input-error';
import { readSource } from '../manifests/files/sources';

/** Reads the file of `--allow-remote-file`. It has one address prefix on each line, and `#` starts a comment. */
export function readPrefixFile(file: string): string[] {
  let text: string;
  try {
    text = readSource({ name: file, path: file, isNamed: true }).text;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  return text.split('\n').flatMap((line, index) => {
    const prefix = line.replace(/(?:^|\s)#.*/s, '').trim();
    if (/\s/.test(prefix)) throw new InputError(`${file}:${index + 1}: Give one address prefix on each line.`);
    return prefix === '' ? [] : prefix;
  });
}
