import { relative } from 'node:path';
import { printable } from '../../policies/util/printable';

/** Writes a path for a message, from the working directory. */
export function describePath(path: string): string {
  return printable(relative('.', path));
}
