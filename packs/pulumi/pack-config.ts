import { quoteQuantitiesOnly } from '../../policies/kubernetes/field-reader';
import { PULUMI_RULE_IDS } from '../../policies/rules';
import type { Level } from '../../policies/rules/finding';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { resolveStackSettings } from '../../policies/settings/stacks';
import { validateSettings } from '../../policies/settings/validate';

export interface PulumiConfig extends Config {
  /** The levels as the settings give them. `levels` has no `off`, because Pulumi's config may enable a policy again. */
  readonly ownLevels: ReadonlyMap<string, Level | 'off'>;
}

/** Configures the engine for one stack, named `PROJECT/STACK`. `overrides` are from Pulumi's policy config, and win. */
export function configureStack(all: Settings, stack: string | undefined, overrides: Settings = {}): PulumiConfig {
  const valid = validateSettings(all);
  const settings = { ...(stack === undefined ? valid : resolveStackSettings(valid, stack)), ...overrides };
  const config = configure(settings);
  const defaults = new Map<string, Level>([
    ...PULUMI_RULE_IDS.map((id) => [id, 'warning'] as const),
    ...config.rules.map(({ id, level }) => [id, level] as const),
  ]);
  const given = new Map([...Object.entries(settings.rules ?? {}), ...config.levels]);
  const ownLevels = new Map([...defaults].map(([id, level]) => [id, given.get(id) ?? level]));
  const levels = new Map(
    [...ownLevels].map(([id, level]) => [id, level === 'off' ? (defaults.get(id) ?? level) : level]),
  );
  // Secrets reach a policy as plain strings, so messages quote no text that could be a secret.
  return { ...config, levels, ownLevels, quote: quoteQuantitiesOnly, createsAll: true, addsPins: true };
}
