const FIRST_AFTER_MS = 500;
const EVERY_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** One line on standard error, for a run that is long and a person who is watching. */
export class Progress {
  private readonly isWatched = process.stderr.isTTY;
  private due = Date.now() + FIRST_AFTER_MS;
  private isShown = false;

  show(describe: () => string): void {
    if (!this.isWatched || Date.now() < this.due) return;
    this.due = Date.now() + EVERY_MS;
    this.isShown = true;
    process.stderr.write(`${CLEAR_LINE}podfit: ${describe()}`);
  }

  finish(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
  }
}
