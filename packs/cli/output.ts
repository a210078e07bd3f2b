import { fstatSync, writeFileSync } from 'node:fs';
import { InputError } from '../../policies/util/input-error';
import { describeCause } from '../util/system-error';

/** A large report is written in chunks, because building it as one string would cost a full garbage collection. */
const LINES_PER_WRITE = 100;

type OutputStream = NodeJS.WriteStream & { readonly fd?: number };

export function describeOutputError(error: NodeJS.ErrnoException): string {
  return `The output is incomplete, because it cannot be written: ${describeCause(error)}.`;
}

/**
 * Writes all of the data, or throws. Node's own stream for a redirected file ignores a short write, so a full disk
 * would cut the output without an error. Pipes and terminals report their errors to main.ts.
 */
export function writeOutput(data: string | Buffer, stream: OutputStream = process.stdout): void {
  if (stream.fd === undefined || !fstatSync(stream.fd).isFile()) {
    stream.write(data);
    return;
  }
  try {
    writeFileSync(stream.fd, data);
  } catch (error) {
    throw new InputError(describeOutputError(error as NodeJS.ErrnoException));
  }
}

export function print(lines: Iterable<string>, stream: OutputStream = process.stdout): void {
  let chunk: string[] = [];
  const flush = (): void => {
    // The empty item ends the last line. Appending a line break would copy the chunk once more.
    writeOutput([...chunk, ''].join('\n'), stream);
    chunk = [];
  };
  for (const line of lines) if (chunk.push(line) === LINES_PER_WRITE) flush();
  if (chunk.length > 0) flush();
}
