import type { TargetSetting } from '../../../policies/settings/settings';
import { printable } from '../../../policies/util/printable';
import type { ExcludeLine } from './globs';
import type { PlannedTarget } from './targets';

const INDENT = '  ';
/** Matches the text that YAML reads as the same string without quotes, also inside `{ }` and `[ ]`. */
const PLAIN = /^(?!(?:true|false|null|yes|no|on|off|y|n)$)[a-z/][\w./-]*$/i;

/**
 * Returns the text of podfit.yaml, with the reason for each line in a comment. Names and errors come from the
 * repository, so they are escaped: none can end its line and add a setting.
 */
export function formatDiscoveredSettings(
  targets: readonly PlannedTarget[],
  exclude: readonly ExcludeLine[],
  header: readonly string[],
): string {
  const entries = targets.map(({ entry, reason, isDisabled }) => ({
    reason,
    text: `${isDisabled ? '# ' : ''}- ${formatEntry(entry)}`,
  }));
  const globs = exclude.map(({ glob, reason }) => ({ reason, text: `- ${quote(glob)}` }));
  const hasEntries = targets.some(({ isDisabled }) => !isDisabled);
  const lines = [
    ...header,
    '',
    '# Check what Kustomize, Helm, Argo CD and Flux make of the files, not the files as they are written.',
    'render: true',
    ...formatList(hasEntries ? 'targets:' : '# targets:', entries),
    ...formatList('exclude:', globs),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

/** Items with the same reason stand together under one comment. */
function formatList(key: string, items: readonly { reason: string; text: string }[]): string[] {
  const reasons = [...new Set(items.map(({ reason }) => reason))];
  const lines = reasons.flatMap((reason) => [
    `# ${reason}`,
    ...items.flatMap((item) => (item.reason === reason ? item.text : [])),
  ]);
  return lines.length === 0 ? [] : ['', key, ...lines.map((line) => INDENT + line)];
}

function formatEntry({ name, path, values, releaseName }: TargetSetting): string {
  const files = values?.filter((each) => typeof each === 'string');
  const fields = [
    name === undefined ? [] : `name: ${quote(name)}`,
    `path: ${quote(path)}`,
    files === undefined ? [] : `values: [${files.map(quote).join(', ')}]`,
    releaseName === undefined ? [] : `releaseName: ${quote(releaseName)}`,
  ];
  return `{ ${fields.flat().join(', ')} }`;
}

function quote(text: string): string {
  return PLAIN.test(text) ? text : JSON.stringify(text);
}
