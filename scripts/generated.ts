import { toJsonSchema } from '@valibot/to-json-schema';
import { PULUMI_RULE_IDS, RULES } from '../policies/rules';
import { formatReferencePage } from '../policies/rules/page';
import { settingsSchema } from '../policies/settings/schema';

function jsonSchema(): string {
  // Checks written as functions, such as that of a date's day, have no form in JSON Schema.
  const schema = toJsonSchema(settingsSchema([...RULES.map(({ id }) => id), ...PULUMI_RULE_IDS]), {
    ignoreActions: ['check', 'raw_check'],
  });
  return `${JSON.stringify({ title: 'podfit settings', ...schema }, null, 2)}\n`;
}

function ruleReference(): string {
  const rows = RULES.map(({ id, level, description }) => `| [\`${id}\`](#${id}) | ${level} | ${description} |`);
  return [
    '# Rules',
    '<!-- Written by `npm run generate` from policies/rules. -->',
    'An error fails the run, a warning does not, and an info is only shown. The [setting](settings.md) `rules` changes a level. ' +
      '`podfit explain RULE --platform NAME` prints a page with an example for that platform.',
    ['| Rule | Level | Reports |', '|---|---|---|', ...rows].join('\n'),
    ...RULES.map(formatReferencePage),
  ]
    .join('\n\n')
    .concat('\n');
}

/** The files that `npm run generate` writes, by their path in the checkout. */
export function generatedFiles(): Record<string, string> {
  return { 'policies/settings/podfit.schema.json': jsonSchema(), 'docs/reference/rules.md': ruleReference() };
}
