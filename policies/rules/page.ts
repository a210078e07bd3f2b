import { dump } from 'js-yaml';
import type { BuiltInRule } from './rule';

function yamlBlock(heading: string, value: object): string {
  return `${heading}\n\n\`\`\`yaml\n${dump(value, { noRefs: true, lineWidth: -1, quoteStyle: 'double' })}\`\`\``;
}

/** A rule's page, in Markdown, for the rule reference and for `podfit explain`. */
export function rulePage({ id, level, description, details, example }: BuiltInRule): string {
  return [
    `## ${id}`,
    `Level: ${level}. ${description}`,
    details,
    ...(example.settings ? [yamlBlock('With these settings:', example.settings)] : []),
    yamlBlock('Wrong:', example.wrong),
    yamlBlock('Right:', example.right),
  ].join('\n\n');
}
