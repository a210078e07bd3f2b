/** Helm starts each document with the path of its template, which lies under the chart's name. */
const HELM_SOURCE = /^# Source: ([^\s/]+)\/(?:\S+\/)?(?:templates|crds)\/\S+/m;
const LEADING_COMMENTS = /^\ufeff?(?:(?:#.*|---\s*)?\r?\n)*/;

/** Says why an edit of this file would be lost, if its comments show that a tool writes it. */
export function explainGenerated(text: string): string | undefined {
  const [, chart] = text.includes('# Source: ') ? (HELM_SOURCE.exec(text) ?? []) : [];
  if (chart !== undefined)
    return `the file is Helm's output for the chart ${chart}, so the next render would undo an edit that is not in the values`;
  const [header = ''] = LEADING_COMMENTS.exec(text) ?? [];
  return /generated/i.test(header) && /do not (?:edit|modify)/i.test(header)
    ? 'the file says that it is generated, so an edit would be overwritten'
    : undefined;
}
