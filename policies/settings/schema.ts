import * as v from 'valibot';
import { GATE_NAMES, minorOf, VERSIONS } from '../kubernetes/versions';
import { injectorsSchema } from './injectors-schema';
import { figure, listOf, map, mapOfEach, must, text, word, type Schema } from './schema-parts';
import type { Settings } from './settings';

const LEVELS = ['error', 'warning', 'info'];

function isDay(day: string): boolean {
  const time = Date.parse(day);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(day);
}

const versionRange = `a version from "${VERSIONS[0] ?? ''}" to "${VERSIONS.at(-1) ?? ''}", in quotes`;
const version = v.pipe(
  v.union([v.string(), v.number()], must(versionRange)),
  v.check((value) => minorOf(String(value)) !== undefined, must(versionRange)),
);
const wholeNumber = must('a whole number from 1');
const day = 'a date such as 2027-03-31';

const ceiling = { cpu: v.optional(figure(0)), memoryGiB: v.optional(figure(0)) };
const ceilings = map({ ...ceiling, namespaces: v.optional(v.record(v.string(), map(ceiling), 'must be a map.')) });

const catalogRow = map({
  cpu: figure(0.001),
  memoryGiB: v.pipe(listOf(figure(0.001)), v.minLength(1, 'must list at least one size.')),
  upgradeFromGiB: v.optional(figure(0)),
});

const customKind = map({
  group: text(/^[a-z\d.-]*$/, 'an API group without its version, such as apps.kruise.io'),
  kind: text(/^\w+$/, 'a kind, such as CloneSet'),
  template: text(/^[\w-]+(\.[\w-]+)*$/, 'a dotted path, such as spec.template'),
});

const clusterObject = v.union(
  [text(/\S/, 'a path'), v.looseObject({ kind: v.string() })],
  ({ received }) =>
    `is ${received === 'Object' ? 'a map with no kind' : received}, but must be a path or a Kubernetes object.`,
);

export const customRulesSchema: Schema = listOf(
  v.looseObject(
    {
      id: text(/^[a-z][a-z\d]*(-[a-z\d]+)*$/, 'a name in kebab case'),
      level: word(LEVELS),
      description: text(/\S/, 'a sentence'),
      check: v.function('must be a function.'),
    },
    ({ expected }) => (expected === 'Object' ? 'must be a rule.' : 'is missing.'),
  ),
);

/** The schema of podfit.yaml, and the source of podfit.schema.json. */
export function settingsSchema(ruleIds: readonly string[]): Schema {
  const exemption = map({
    rule: word(ruleIds, 'rule'),
    workload: text(/^([^/]+\/[^/]+|\*)$/, 'namespace/name, with * as a wildcard'),
    reason: text(/\S/, 'the reason for the exemption'),
    expires: v.optional(v.pipe(text(/^\d{4}-\d\d-\d\d$/, day), v.check(isDay, must(day)))),
  });
  const keys: Record<Exclude<keyof Settings, 'customRules'>, readonly [Schema, string]> = {
    kubernetesVersion: [version, 'The version of the cluster that the pods go through.'],
    route: [word(['auto', 'kubernetes', 'direct']), 'Whether pods reach CCI through a Kubernetes API server.'],
    scope: [word(['all', 'labelled']), 'Size every pod, or only those with the scheduling label.'],
    apply: [word(['auto', 'pin', 'off']), 'What podfit writes on an upgraded pod.'],
    rounding: [word(['documented', 'table']), 'Whether an upgrade into the 2 vCPU row starts at 4 GiB.'],
    maxContainers: [
      v.pipe(v.number(wholeNumber), v.integer(wholeNumber), v.minValue(1, wholeNumber)),
      'The most containers that the account allows in a pod.',
    ],
    featureGates: [
      mapOfEach(GATE_NAMES, v.boolean(must('true or false')), 'feature gate'),
      "Gates that differ from the version's defaults.",
    ],
    rules: [mapOfEach(ruleIds, word([...LEVELS, 'off']), 'rule'), "Levels that differ from the rules' defaults."],
    maxFlavor: [ceilings, 'The largest flavor that a pod may have.'],
    budget: [ceilings, 'The most that flavors times replicas may come to.'],
    prices: [
      map({ currency: v.optional(text(/\S/, 'a currency')), cpuHour: figure(0), memoryGiBHour: figure(0) }),
      'What one vCPU and one GiB cost for an hour.',
    ],
    catalog: [v.pipe(listOf(catalogRow), v.minLength(1, 'must list at least one row.')), "Flavors in place of CCI's."],
    customKinds: [listOf(customKind), 'Other kinds that hold a pod template.'],
    clusterObjects: [
      listOf(clusterObject),
      "Files or folders with the cluster's Namespaces, LimitRanges, ResourceQuotas and RuntimeClasses, from this file's folder.",
    ],
    injectors: [injectorsSchema, "The figures of this cluster's injectors, and the organisation's own webhooks."],
    exemptions: [listOf(exemption), 'Findings that are accepted, each with its reason.'],
    exclude: [
      listOf(text(/^(?!!?\.\.\/).*\S/, 'a glob as in .gitignore, within the folder of the settings')),
      "Files that the command leaves out, as in .gitignore, from this file's folder.",
    ],
  };
  const entries = Object.entries(keys).map(([key, [schema, description]]): [string, Schema] => [
    key,
    v.optional(v.pipe(schema, v.description(description))),
  ]);
  return map(Object.fromEntries(entries), 'setting');
}
