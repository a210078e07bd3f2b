import { DEFAULT_VERSION } from '../../policies/kubernetes/versions';
import { DEFAULT_PLATFORM } from '../../policies/platforms';
import type { PlatformProfile } from '../../policies/platforms/platform';

/** The path of the JSON Schema in the compiled package, and in a pack's copy of podfit. */
export const SCHEMA_PATH = 'policies/settings/podfit.schema.json';

/** The default platform's settings are top-level keys. Those of any other platform go under its id. */
function formatPlatformLines(profile: PlatformProfile): string {
  const { id, sampleSettings, selectingLabels, writtenKeys } = profile;
  const [label] = Object.keys(selectingLabels);
  const own = profile === DEFAULT_PLATFORM.profile ? sampleSettings : sampleSettings.map((line) => `  ${line}`);
  return [
    `scope: all            # or labelled: only pods ${label ? `with the label ${label}` : 'that ask for the platform'}`,
    ...(writtenKeys.length > 0 ? ['apply: auto           # or pin, off: what podfit writes on an upgraded pod'] : []),
    ...(own === sampleSettings || own.length === 0 ? [] : [`${id}:`]),
    ...own,
  ].join('\n');
}

/** Returns the podfit.yaml that `podfit init` writes. `schema` is the path from that file to the JSON Schema. */
export function settingsTemplate(schema: string, profile: PlatformProfile): string {
  return `# yaml-language-server: $schema=${schema}
# podfit's settings. Every key is optional, and those that are set here have their defaults.

platform: ${profile.id}
kubernetesVersion: "${DEFAULT_VERSION}"
${formatPlatformLines(profile)}

## Gates that differ from the version's defaults.
# featureGates: { PodLevelResources: true }

## A rule's level: error, warning, info or off. \`podfit explain RULE\` describes a rule.
# rules: { flavor-waste: off, limit-only-inflation: error }

## The largest flavor that a pod may have. A namespace's cap replaces the overall one.
# maxFlavor:
#   cpu: 16
#   memoryGiB: 64
#   namespaces:
#     batch: { cpu: 32, memoryGiB: 256 }

## The most that flavors times replicas may come to in one run.
# budget:
#   cpu: 400
#   memoryGiB: 1600
#   namespaces:
#     shop: { cpu: 64 }

## For monthly costs. Take the prices from your contract.
# prices: { currency: USD, cpuHour: 0.04, memoryGiBHour: 0.005 }

## Other kinds that hold a pod template.
# customKinds:
#   - { group: example.com, kind: App, template: spec.template }

## The cluster's Namespaces, LimitRanges, quotas and RuntimeClasses: files or folders, from this file's folder.
# clusterObjects: [cluster/]

## The requests and limits that your mesh gives its containers.
# injectors:
#   istio: { requests: { cpu: 50m, memory: 64Mi }, limits: { cpu: 500m, memory: 256Mi } }

## An exempt finding stays in reports, and counts again after its last day.
# exemptions:
#   - { rule: flavor-cap, workload: "ml/train-*", reason: Quarterly training, expires: 2027-03-31 }

## For an existing project: report every error as a warning, until you are ready.
# enforcement: advisory

## Findings in this file do not count. Write it with \`podfit check PATH --write-baseline\`, or PODFIT_WRITE_BASELINE=1.
# baseline: podfit-baseline.json

## For Pulumi: settings that are laid over the rest, by PROJECT/STACK. The later entry wins.
# stacks:
#   "shop/prod*": { maxFlavor: { cpu: 8 } }

## Files that the command leaves out, as in .gitignore, from this file's folder.
# exclude: [vendor/, "*.tmpl.yaml"]

## The command renders Kustomize, Helm, Argo CD and Flux, as with --render.
# render: true

## What it cannot find by itself, such as a chart's production values.
# targets:
#   - { name: production, path: charts/shop, values: [env/production.yaml], namespace: shop }

## Render only the entries of targets, and what they declare.
# discover: false

## APIs that charts may ask for, beside the built-in ones and the CRDs that podfit sees.
# apiVersions: [monitoring.coreos.com/v1]

## Addresses or Flux sources that are this checkout.
# localSources: [oci://registry.example.com/deploy, OCIRepository/flux-system]

## Argo CD plugins that only run kustomize or helm.
# argoPlugins: { kustomize-with-helm: kustomize }
`;
}
