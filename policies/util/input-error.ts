/** An error in the user's input. Hosts show only its message, never a stack trace. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(
    message: string,
    /** The line with the error, counted from 1, if the input is text. */
    readonly line?: number,
  ) {
    super(message);
    // Hosts that podfit does not control print the stack of whatever is thrown.
    this.stack = `podfit: ${message}`;
  }
}
