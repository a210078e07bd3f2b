/** Converts offsets in a text to 1-based lines and columns. The text is indexed once, on first use. */
export class LineIndex {
  private starts: Int32Array | undefined;

  constructor(private readonly text: string) {}

  lineAt(offset: number): number {
    const starts = (this.starts ??= findLineStarts(this.text));
    let low = 0;
    let high = starts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Returns a line's text, including its line break. A line past the end is empty. */
  getLineText(line: number): string {
    const starts = (this.starts ??= findLineStarts(this.text));
    return this.text.slice(starts[line - 1] ?? this.text.length, starts[line]);
  }

  /** Columns count UTF-16 code units. A byte-order mark takes no column. */
  columnAt(offset: number): number {
    const line = this.lineAt(offset);
    return offset - (line === 1 && this.text.startsWith('\ufeff') ? 1 : (this.starts?.[line - 1] ?? 0)) + 1;
  }
}

function findLineStarts(text: string): Int32Array {
  const lineBreak = text.includes('\n') ? '\n' : '\r';
  let starts: Int32Array = new Int32Array(16 + (text.length >> 4));
  let count = 1;
  for (let at = text.indexOf(lineBreak); at >= 0; at = text.indexOf(lineBreak, at + 1)) {
    if (count === starts.length) starts = doubleCapacity(starts);
    starts[count++] = at + 1;
  }
  return starts.subarray(0, count);
}

export function doubleCapacity(numbers: Int32Array): Int32Array {
  const larger = new Int32Array(numbers.length * 2);
  larger.set(numbers);
  return larger;
}
