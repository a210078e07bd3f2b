import { basename } from 'node:path';
import { peek } from '../../policies/kubernetes/field-reader';
import type { InputSource } from '../manifests/files/sources';
import { isPartialObject } from '../manifests/partial-objects';

export const TEST_ASSERTION =
  'it holds only parts of objects, as the assertions of a test do. To leave tests out, list their folder in exclude.';

/** The names that KUTTL, Chainsaw and the like give to the state that a test expects. */
const ASSERTION_FILE = /(?:^|[-_.])(?:assert(?:ion)?s?|expected)[-_.]|^\d+-errors?[-_.]/i;
const TEST_FOLDER = /(?:^|[\\/])(?:tests?|testdata|[\w-]*(?:e2e|kuttl|chainsaw)[\w-]*)[\\/]/i;

/**
 * Returns a test for the documents of a file that only describe what a test expects to find in a cluster. They are not
 * manifests, so what they lack is no error.
 */
export function createAssertionTest({ name, isNamed }: InputSource): (value: unknown) => boolean {
  if (ASSERTION_FILE.test(basename(name))) return (value) => isPartialObject(value) === true;
  if (isNamed) return () => false;
  const isInTests = TEST_FOLDER.test(name);
  return (value) =>
    (isInTests || peek(value, 'status') != null) &&
    isPartialObject(value) === true &&
    !JSON.stringify(peek(value, 'spec') ?? null).includes('"resources"');
}
