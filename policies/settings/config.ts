import { buildCatalog, CCI_ROWS, type Catalog } from '../platforms/cci/catalog';
import { quoteText, type Quote } from '../kubernetes/field-reader';
import { BUILT_IN_KINDS, type Kind } from '../workloads/kinds';
import { clusterOf, type Cluster } from '../kubernetes/versions';
import { rulesWith } from '../rules';
import type { Level, Rule } from '../rules/rule';
import type { Settings } from './settings';
import { minorIn, validateSettings } from './validate';

const CCI_MAX_CONTAINERS = 10;

type WithDefault = 'route' | 'scope' | 'apply' | 'rounding' | 'maxContainers' | 'exemptions' | 'exclude';

/** Settings that are checked, filled in and ready for the engine. */
export interface Config
  extends Required<Pick<Settings, WithDefault>>, Pick<Settings, 'maxFlavor' | 'budget' | 'prices'> {
  readonly cluster: Cluster;
  readonly catalog: Catalog;
  readonly kinds: readonly Kind[];
  /** The built-in rules, then the organisation's. */
  readonly rules: readonly Rule[];
  readonly levels: ReadonlyMap<string, Level | 'off'>;
  /** YYYY-MM-DD in UTC, against which exemptions expire. */
  readonly today: string;
  readonly quote: Quote;
  /** Where the objects that state no namespace are deployed, if the host knows. */
  readonly namespace?: string;
}

/** Throws a SettingsError that names the key at fault. */
export function configure(input?: unknown, now: Date = new Date()): Config {
  const settings = validateSettings(input);
  const { route = 'auto', scope = 'all', apply = 'auto', rounding = 'documented' } = settings;
  const rules = rulesWith(settings.customRules);
  const customKinds = (settings.customKinds ?? []).map(({ group, kind, template }): Kind => ({
    group,
    kind,
    template: template.split('.'),
    copies: 'replicas',
  }));
  const levels = new Map(Object.entries(settings.rules ?? {}));
  return {
    route,
    scope,
    apply,
    rounding,
    maxContainers: settings.maxContainers ?? CCI_MAX_CONTAINERS,
    exemptions: settings.exemptions ?? [],
    exclude: settings.exclude ?? [],
    maxFlavor: settings.maxFlavor,
    budget: settings.budget,
    prices: settings.prices,
    cluster: clusterOf(minorIn(settings), settings.featureGates),
    catalog: buildCatalog(settings.catalog ?? CCI_ROWS, rounding),
    kinds: [...BUILT_IN_KINDS, ...customKinds],
    rules,
    levels: new Map(rules.map(({ id, level }) => [id, levels.get(id) ?? level])),
    today: now.toISOString().slice(0, 10),
    quote: quoteText,
  };
}
