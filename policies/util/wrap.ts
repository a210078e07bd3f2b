/** What reads as one thing: an amount with its unit, a figure or key with its value, and a command in a sentence. */
const PHRASE =
  /`[^`]+`|[\d.]+ vCPU(?: \/ [\d.]+ [GM]iB)?|[\d.]+ [GM]iB|(?:requests|limits)\.\w+ \d|: "|--allow-remote \S+|podfit [a-z-]+(?: --rule \S+| --[a-z-]+| PATH…)*/g;

/** Stands for a space that is no place to break. No printable text holds it. */
const GLUE = '\0';

/** Lines of at most `width` columns, indents included. A word or phrase that is longer stays whole. */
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
