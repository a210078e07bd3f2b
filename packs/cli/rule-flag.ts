import { InputError } from '../../policies/util/input-error';
import { suggestName } from '../../policies/util/nearest';
import { RULES } from '../../policies/rules';
import type { Config } from '../../policies/settings/config';
import type { ParsedArguments, Flags } from './command';

export const RULE_FLAG: Flags = {
  rule: {
    value: 'ID,…',
    repeats: true,
    help: 'Also apply the suggestions that check marks [fix] for these rules. They may change requests and limits.',
  },
};

/** Returns the rule ids that --rule names, without duplicates. */
export function parseRuleFlag(
  args: ParsedArguments,
  { rules, platform }: Pick<Config, 'rules' | 'platform'>,
): string[] {
  const known = rules.map(({ id }) => id);
  const ids = args.all('rule').flatMap((list) => list.split(',').flatMap((id) => id.trim() || []));
  if (args.has('rule') && ids.length === 0)
    throw new InputError('--rule needs the id of a rule, such as flavor-waste.');
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown === undefined) return [...new Set(ids)];
  const reason = RULES.some(({ id }) => id === unknown)
    ? `does not run on ${platform.profile.name}.`
    : `is not a rule. ${suggestName(unknown, known)}`;
  throw new InputError(`--rule names "${unknown}", which ${reason}`);
}
