/** Matches what must stay on one line: an amount with its unit, a field or key with its value, and a command. */
const PHRASE =
  /`[^`]+`|[\d.]+ vCPU(?: \/ [\d.]+ [GM]iB)?|[\d.]+ [GM]iB|(?:requests|limits)\.\w+ \d|: "|--allow-remote \S+|podfit [a-z-]+(?: --rule \S+| --[a-z-]+)*/g;

/** Temporarily replaces the spaces inside a phrase. Printable text never contains this character. */
const GLUE = '\0';

/** Wraps text into lines of at most `width` columns, indents included. A longer word or phrase is not broken. */
export function wrap(text: string, width: number, indent = '', hanging = indent): string[] {
  if (indent.length + text.length <= width) return [indent + text];
  const glued = text.replace(PHRASE, (phrase) => phrase.replaceAll(' ', GLUE));
  const lines: string[] = [];
  for (let start = 0, lead = indent; start < text.length; lead = hanging) {
    const limit = start + width - lead.length;
    let end = limit >= text.length ? text.length : glued.lastIndexOf(' ', limit);
    if (end <= start) end = `${glued} `.indexOf(' ', start + 1);
    lines.push(lead + text.slice(start, end));
    start = end + 1;
  }
  return lines;
}
