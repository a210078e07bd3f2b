import { dump } from 'js-yaml';
import { PROFILES } from '../platforms';
import type { Profile } from '../platforms/platform';
import type { RulePage } from '../platforms/samples';
import { pageOn, speaksOn } from './by-platform';
import type { BuiltInRule } from './rule';

function yamlBlock(heading: string, value: object): string {
  return `${heading}\n\n\`\`\`yaml\n${dump(value, { noRefs: true, lineWidth: -1, quoteStyle: 'double' })}\`\`\``;
}

function markdownOf({ id, level, description }: BuiltInRule, { details, example }: RulePage): string {
  return [
    `## ${id}`,
    `Level: ${level}. ${description}`,
    details,
    ...(example?.settings ? [yamlBlock('With these settings:', example.settings)] : []),
    ...(example ? [yamlBlock('Wrong:', example.wrong), yamlBlock('Right:', example.right)] : []),
  ].join('\n\n');
}

/** A rule's page for `podfit explain`, in Markdown. */
export function rulePage(rule: BuiltInRule, profile: Profile): string {
  return markdownOf(rule, pageOn(rule, profile));
}

/** A rule's page in the reference, with what each platform adds. */
export function referencePage(rule: BuiltInRule): string {
  const names = new Map<string, string[]>();
  for (const profile of PROFILES) {
    const details = speaksOn(rule, profile) ? profile.pages[rule.id]?.details : 'Silent.';
    if (details !== undefined) names.set(details, [...(names.get(details) ?? []), profile.name]);
  }
  const items = [...names].map(([details, each]) => `- **${each.join(', ')}:** ${details}`);
  return markdownOf(rule, { ...rule, details: [rule.details, items.join('\n')].join('\n\n').trim() });
}
