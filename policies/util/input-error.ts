/** A fault in what the user gave. Hosts show its message alone, never a stack trace. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(
    message: string,
    /** The line at fault, from 1, where the input is a text. */
    readonly line?: number,
  ) {
    super(message);
    // Hosts that podfit does not control print the stack of whatever is thrown.
    this.stack = `podfit: ${message}`;
  }
}
