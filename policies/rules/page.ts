import { dump } from 'js-yaml';
import { PROFILES } from '../platforms';
import type { PlatformProfile } from '../platforms/platform';
import type { RulePage } from '../platforms/samples';
import { buildPlatformPage, runsOnPlatform } from './by-platform';
import type { BuiltInRule } from './rule';

function yamlBlock(heading: string, value: object): string {
  return `${heading}\n\n\`\`\`yaml\n${dump(value, { noRefs: true, lineWidth: -1, quoteStyle: 'double' })}\`\`\``;
}

function formatPage({ id, level, description }: BuiltInRule, { details, example }: RulePage): string {
  return [
    `## ${id}`,
    `Level: ${level}. ${description}`,
    details,
    ...(example?.settings ? [yamlBlock('With these settings:', example.settings)] : []),
    ...(example ? [yamlBlock('Wrong:', example.wrong), yamlBlock('Right:', example.right)] : []),
  ].join('\n\n');
}

/** A rule's page for `podfit explain`, in Markdown. */
export function formatRulePage(rule: BuiltInRule, profile: PlatformProfile): string {
  return formatPage(rule, buildPlatformPage(rule, profile));
}

/** A rule's page in the reference, with what each platform adds. */
export function formatReferencePage(rule: BuiltInRule): string {
  const names = new Map<string, string[]>();
  for (const profile of PROFILES) {
    const details = runsOnPlatform(rule, profile) ? profile.pages[rule.id]?.details : 'The rule does not apply.';
    if (details !== undefined) names.set(details, [...(names.get(details) ?? []), profile.name]);
  }
  const items = [...names].map(([details, each]) => `- **${each.join(', ')}:** ${details}`);
  return formatPage(rule, { ...rule, details: [rule.details, items.join('\n')].join('\n\n').trim() });
}
