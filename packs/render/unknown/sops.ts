import type { JsonObject } from '../../../policies/util/json';
import { mapStrings } from '../fields';
import type { UnknownValue, UnknownValues } from './unknown-values';

const CIPHERTEXT = /^ENC\[.*?(?:,type:(str|int|float|bool))?\]$/s;

/** Whether the text is a value that SOPS has encrypted, or a file that holds one. */
export function hasCiphertext(text: string): boolean {
  return /\bENC\[/.test(text);
}

/** SOPS leaves the keys of a file readable. This returns its values with a token for each encrypted one. */
export function markEncryptedValues(unknowns: UnknownValues, file: JsonObject, cause: string): JsonObject {
  const values = Object.fromEntries(Object.entries(file).filter(([key]) => key !== 'sops'));
  return mapStrings(values, (text, path) => {
    const match = CIPHERTEXT.exec(text);
    const type = match?.[1] as UnknownValue['type'];
    return match ? unknowns.toToken({ name: `the value ${path.join('.')}`, cause, type }) : text;
  }) as JsonObject;
}
