import * as v from 'valibot';
import {
  describedMap,
  figure,
  flag,
  listOf,
  map,
  mapOfEach,
  must,
  text,
  word,
  type Described,
  type Schema,
} from '../util/schema';
import { GATE_NAMES, minorOf, VERSIONS } from '../kubernetes/versions';
import { DEFAULT_PLATFORM, PLATFORM_IDS, type TopLevelSettings } from '../platforms';
import { injectorsSchema } from './injectors-schema';
import { PRICES, schemasByPlatform } from './platforms';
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
const day = 'a date such as 2027-03-31';

const ceiling = { cpu: v.optional(figure(0)), memoryGiB: v.optional(figure(0)) };
const ceilings = map({ ...ceiling, namespaces: v.optional(v.record(v.string(), map(ceiling), 'must be a map.')) });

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

const target = map({
  name: v.optional(text(/\S/, 'a name')),
  path: text(/\S/, 'the path of a kustomization, a chart or manifests'),
  values: v.optional(listOf(v.union([v.string(), v.record(v.string(), v.unknown())], must('a file or a map')))),
  namespace: v.optional(text(/^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/, 'the name of a namespace')),
});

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
  const keys: Record<Exclude<keyof Settings, 'customRules' | keyof TopLevelSettings>, Described> = {
    platform: [word(PLATFORM_IDS), 'The platform that the pods run on.'],
    kubernetesVersion: [version, 'The version of the cluster that the pods go through.'],
    scope: [word(['all', 'labelled']), 'Size every pod, or only those that ask for the platform.'],
    apply: [word(['auto', 'pin', 'off']), 'What podfit writes on an upgraded pod.'],
    featureGates: [mapOfEach(GATE_NAMES, flag, 'feature gate'), "Gates that differ from the version's defaults."],
    rules: [mapOfEach(ruleIds, word([...LEVELS, 'off']), 'rule'), "Levels that differ from the rules' defaults."],
    maxFlavor: [ceilings, 'The largest flavor that a pod may have.'],
    budget: [ceilings, 'The most that flavors times replicas may come to.'],
    prices: PRICES,
    customKinds: [listOf(customKind), 'Other kinds that hold a pod template.'],
    clusterObjects: [
      listOf(clusterObject),
      "Files or folders with the cluster's Namespaces, LimitRanges, ResourceQuotas and RuntimeClasses, from this file's folder.",
    ],
    injectors: [
      injectorsSchema,
      "The requests and limits that this cluster's injectors give their containers, and your own webhooks.",
    ],
    exemptions: [listOf(exemption), 'Findings that are accepted, each with its reason.'],
    exclude: [
      listOf(text(/^(?!!?\.\.\/).*\S/, 'a glob as in .gitignore, within the folder of the settings')),
      "Files that the command leaves out, as in .gitignore, from this file's folder.",
    ],
    render: [flag, 'Whether the command renders Kustomize, Helm, Argo CD and Flux.'],
    targets: [listOf(target), "What the command cannot find by itself, such as a chart's production values."],
    ...schemasByPlatform(),
  };
  return describedMap({ ...keys, ...DEFAULT_PLATFORM.profile.settings }, 'setting');
}
