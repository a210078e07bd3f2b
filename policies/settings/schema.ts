import * as v from 'valibot';
import {
  describedMap,
  numberFrom,
  booleanSchema,
  listSchema,
  strictMap,
  mapOfEach,
  mustBe,
  textMatching,
  oneOf,
  type Schema,
} from '../util/schema';
import type { DescribedSchema } from '../util/described-schema';
import { GATE_NAMES, parseMinorVersion, VERSIONS } from '../kubernetes/versions';
import { DEFAULT_PLATFORM, PLATFORM_IDS, type TopLevelSettings } from '../platforms';
import { injectorsSchema } from './injectors-schema';
import { PRICES, buildPlatformSchemas } from './platforms';
import type { Settings } from './settings';

const LEVELS = ['error', 'warning', 'info'];

function isValidDate(day: string): boolean {
  const time = Date.parse(day);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(day);
}

const versionRange = `a version from "${VERSIONS[0] ?? ''}" to "${VERSIONS.at(-1) ?? ''}", in quotes`;
const version = v.pipe(
  v.union([v.string(), v.number()], mustBe(versionRange)),
  v.check((value) => parseMinorVersion(String(value)) !== undefined, mustBe(versionRange)),
);
const day = 'a date such as 2027-03-31';

const ceiling = { cpu: v.optional(numberFrom(0)), memoryGiB: v.optional(numberFrom(0)) };
const ceilings = strictMap({
  ...ceiling,
  namespaces: v.optional(v.record(v.string(), strictMap(ceiling), 'must be a map.')),
});

const customKind = strictMap({
  group: textMatching(/^[a-z\d.-]*$/, 'an API group without its version, such as apps.kruise.io'),
  kind: textMatching(/^\w+$/, 'a kind, such as CloneSet'),
  template: textMatching(/^[\w-]+(\.[\w-]+)*$/, 'a dotted path, such as spec.template'),
});

const clusterObject = v.union(
  [textMatching(/\S/, 'a path'), v.looseObject({ kind: v.string() })],
  ({ received }) =>
    `is ${received === 'Object' ? 'a map with no kind' : received}, but must be a path or a Kubernetes object.`,
);

const target = strictMap({
  name: v.optional(textMatching(/\S/, 'a name')),
  path: textMatching(/\S/, 'the path of a kustomization, a chart or manifests'),
  values: v.optional(listSchema(v.union([v.string(), v.record(v.string(), v.unknown())], mustBe('a file or a map')))),
  namespace: v.optional(textMatching(/^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/, 'the name of a namespace')),
  releaseName: v.optional(textMatching(/^[a-z\d]([a-z\d.-]{0,51}[a-z\d])?$/, 'the name of a Helm release')),
});

const stackPattern = v.pipe(
  v.string(),
  v.regex(/^([^/]+\/[^/]+|\*)$/, 'must be named PROJECT/STACK, with * as a wildcard.'),
);

/** Checks only the form of `stacks`. The settings of each entry are checked together with the rest. */
export const stacksSchema: Schema = v.record(
  stackPattern,
  v.nullable(v.looseObject({}, 'must be a map.')),
  'must be a map.',
);

export const customRulesSchema: Schema = listSchema(
  v.looseObject(
    {
      id: textMatching(/^[a-z][a-z\d]*(-[a-z\d]+)*$/, 'a name in kebab case'),
      level: oneOf(LEVELS),
      description: textMatching(/\S/, 'a sentence'),
      check: v.function('must be a function.'),
    },
    ({ expected }) => (expected === 'Object' ? 'must be a rule.' : 'is missing.'),
  ),
);

/** The schema of podfit.yaml, and the source of podfit.schema.json. */
export function settingsSchema(ruleIds: readonly string[]): Schema {
  const exemption = strictMap({
    rule: oneOf(ruleIds, 'rule'),
    workload: textMatching(/^([^/]+(\/[^/]+)+|\*)$/, 'namespace/name or a construct path, with * as a wildcard'),
    reason: textMatching(/\S/, 'the reason for the exemption'),
    expires: v.optional(v.pipe(textMatching(/^\d{4}-\d\d-\d\d$/, day), v.check(isValidDate, mustBe(day)))),
  });
  const keys: Record<Exclude<keyof Settings, 'customRules' | 'stacks' | keyof TopLevelSettings>, DescribedSchema> = {
    platform: [oneOf(PLATFORM_IDS), 'The platform that the pods run on.'],
    kubernetesVersion: [version, 'The version of the cluster that the pods go through.'],
    scope: [oneOf(['all', 'labelled']), 'Size every pod, or only those that ask for the platform.'],
    apply: [oneOf(['auto', 'pin', 'off']), 'Which annotations podfit writes on a pod that is rounded up.'],
    featureGates: [
      mapOfEach(GATE_NAMES, booleanSchema, 'feature gate'),
      "Kubernetes feature gates that differ from the version's defaults.",
    ],
    rules: [mapOfEach(ruleIds, oneOf([...LEVELS, 'off']), 'rule'), "Levels that differ from the rules' defaults."],
    maxFlavor: [ceilings, 'The largest flavor that a pod may have.'],
    budget: [ceilings, 'The most vCPUs and memory that the flavors of all pods may add up to.'],
    prices: PRICES,
    customKinds: [listSchema(customKind), 'Other kinds that hold a pod template.'],
    clusterObjects: [
      listSchema(clusterObject),
      "Files or folders with the cluster's Namespaces, LimitRanges, ResourceQuotas and RuntimeClasses, from this file's folder.",
    ],
    injectors: [
      injectorsSchema,
      "The requests and limits that this cluster's injectors give their containers, and your own webhooks.",
    ],
    exemptions: [listSchema(exemption), 'Findings that are accepted, each with its reason.'],
    enforcement: [oneOf(['mandatory', 'advisory']), 'With advisory, every error is reported as a warning.'],
    baseline: [
      textMatching(/\S/, 'the path of a file'),
      "The file that lists the findings that do not count, from this file's folder.",
    ],
    exclude: [
      listSchema(textMatching(/^(?!!?\.\.\/).*\S/, 'a glob as in .gitignore, within the folder of the settings')),
      "Files that the command leaves out, as in .gitignore, from this file's folder.",
    ],
    render: [booleanSchema, 'Whether the command renders Kustomize, Helm, Argo CD and Flux.'],
    targets: [listSchema(target), "What the command cannot find by itself, such as a chart's production values."],
    discover: [booleanSchema, 'With false, only the entries of targets are rendered, and what they declare.'],
    apiVersions: [
      listSchema(textMatching(/^[^\s,-][^\s,]*$/, 'an API version, such as monitoring.coreos.com/v1')),
      'APIs that charts may ask for, beside the built-in ones and the CRDs that podfit sees.',
    ],
    localSources: [
      listSchema(textMatching(/\S/, 'an address, or a Flux source such as OCIRepository/flux-system')),
      'Addresses or Flux sources that are this checkout.',
    ],
    argoPlugins: [
      v.record(v.string(), oneOf(['kustomize', 'helm']), 'must be a map.'),
      'Argo CD plugins, by name, that only run kustomize or helm.',
    ],
    ...buildPlatformSchemas(),
  };
  const common = { ...keys, ...DEFAULT_PLATFORM.profile.settings };
  const stacks: DescribedSchema = [
    v.record(stackPattern, describedMap(common)),
    'For Pulumi: settings that are laid over the rest, by PROJECT/STACK with * as a wildcard. The later entry wins.',
  ];
  return describedMap({ ...common, stacks }, 'setting');
}
