import { printable } from '../../policies/util/printable';
import type { ScanLogger } from '../scan/options';
import { print } from './output';

const PROGRESS_DELAY_MS = 500;
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** Writes notices to standard error. On a terminal, it also keeps one line of progress there during a long run. */
export class StderrLogger implements ScanLogger {
  private readonly isTerminal = process.stderr.isTTY;
  private readonly printedNotices = new Set<string>();
  private nextUpdate: number | undefined;
  private isProgressShown = false;

  showProgress(describe: () => string): void {
    if (!this.isTerminal) return;
    this.nextUpdate ??= Date.now() + PROGRESS_DELAY_MS;
    if (Date.now() < this.nextUpdate) return;
    this.nextUpdate = Date.now() + PROGRESS_INTERVAL_MS;
    this.isProgressShown = true;
    process.stderr.write(`${CLEAR_LINE}podfit: ${describe()}`);
  }

  clearProgress(): void {
    if (this.isProgressShown) process.stderr.write(CLEAR_LINE);
    this.isProgressShown = false;
    this.nextUpdate = undefined;
  }

  /** Each notice is printed once, although `diff` and `fix` render several times. */
  notice(text: string): void {
    if (this.printedNotices.has(text)) return;
    this.printedNotices.add(text);
    this.clearProgress();
    print([`podfit: ${printable(text)}`], process.stderr);
  }
}
