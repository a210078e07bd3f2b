import { groupBy } from '../util/group-by';
import { formatPath } from '../util/path';
import type { Problem, Suggestion } from '../util/problem';
import { listSome } from '../util/words';
import { describeAmount } from '../platforms/describe';
import type { PodFeature } from '../platforms/features';
import type { RestrictedUse, Restriction } from '../platforms/restrictions';
import type { Sizing } from '../sizing/sizing';

// The rules unsupported-feature, needs-approval and restricted-feature word the matches with a platform's table here.

const FEATURE_WORDS: Readonly<Record<PodFeature, string>> = {
  hostNetwork: "the host's network",
  hostPID: "the host's processes",
  hostIPC: "the host's IPC",
  hostPort: 'a host port',
  hostPath: 'a hostPath volume',
  privileged: 'a privileged container',
  allowPrivilegeEscalation: 'privilege escalation',
  capabilities: 'an added capability',
  gpu: 'a GPU',
  inferentia: 'an Inferentia or Trainium chip',
  otherOs: 'an operating system other than Linux',
  otherArchitecture: 'an architecture other than x86',
  volumeDriver: 'a storage driver',
  storageClass: 'a StorageClass',
  ephemeralStorage: 'ephemeral storage',
};

const EVIDENCE_WORDS: Readonly<Record<Restriction['evidence'], string>> = {
  documented: 'documented by the vendor',
  observed: "observed in users' reports",
  inferred: 'inferred, and not confirmed',
};

/** Each text completes "which PLATFORM …". */
const EFFECT_WORDS: Readonly<Record<Restriction['effect'], string>> = {
  refused: 'does not support',
  'needs-approval': 'refuses unless an allowlist or a policy of the cluster allows it',
  'may-be-refused': 'may refuse',
  ignored: 'turns off before it runs the pod',
};

/** `podfit fix` may remove these. A volume holds data and a capability has a purpose, so a person must remove those. */
const REMOVABLE: readonly PodFeature[] = ['hostNetwork', 'hostPID', 'hostIPC', 'hostPort', 'privileged', 'gpu'];

/** Reports all of the pod's features that have this effect on its platform, as one problem. */
export function reportRestricted(sizing: Sizing, effect: Restriction['effect']): Problem[] {
  if (sizing.restricted.length === 0) return [];
  const uses = sizing.restricted.filter(({ restriction }) => restriction.effect === effect);
  const [first] = uses;
  if (first === undefined) return [];
  const { workload, options } = sizing;
  const features = [...new Set(uses.map((use) => describeUse(use, sizing)))];
  const what = features.length === 1 ? features.join() : `${features.length} features`;
  const verdict = `${workload.title} uses ${what}, which ${options.platform.profile.name} ${EFFECT_WORDS[effect]}.`;
  const details = [...groupBy(uses, ({ restriction }) => restriction.evidence)].map(([evidence, group]) => {
    const names = [...new Set(group.map((use) => describeUse(use, sizing)))];
    return `${features.length === 1 ? 'That' : `For ${listSome(names)}, that`} is ${EVIDENCE_WORDS[evidence]}.`;
  });
  const message = [verdict, ...details, ...uses.flatMap(describeStorageLimit)].join(' ');
  const elsewhere = effect === 'refused' ? { text: 'run the pod on a node of your own', edits: [] } : undefined;
  return [{ message, path: first.path, suggestions: [suggestRemoval(uses, sizing), elsewhere] }];
}

function describeUse({ kind, value = '', amount, injected, restriction }: RestrictedUse, { options }: Sizing): string {
  if (amount !== undefined) return `${describeAmount(amount, 'memory')} of ephemeral storage`;
  if (kind !== 'capabilities') return restriction.words ?? FEATURE_WORDS[kind];
  // Under Pulumi any text may be a secret, so only what looks like the name of a capability is shown as it is.
  const name = /^(?:CAP_)?(?:ALL|BPF|[A-Z]{3,6}_[A-Z_]{3,12}|[A-Z]{4,8})$/.test(value) ? value : options.quote(value);
  return `the capability ${name}${injected ? ` in the injected container ${injected.container}` : ''}`;
}

function describeStorageLimit({ restriction: { storage } }: RestrictedUse): string[] {
  if (storage === undefined) return [];
  const unstated = storage.unstated === undefined ? '' : ', including a default for each container that states none';
  return [`A pod may request ${describeAmount(storage.max, 'memory')}${unstated}.`];
}

function suggestRemoval(uses: readonly RestrictedUse[], { workload }: Sizing): Suggestion {
  const spec = workload.pod?.path ?? [];
  const own = uses.filter(({ injected, amount }) => injected === undefined && amount === undefined);
  const fields = own.map(({ path }) =>
    formatPath(spec.every((step, at) => path[at] === step) ? path.slice(spec.length) : path),
  );
  const steps = new Set([
    ...(fields.length > 0 ? [`remove ${listSome(fields)}`] : []),
    ...uses.flatMap(({ injected }) => (injected ? `turn off ${injected.by}'s injection for this pod` : [])),
    ...uses.flatMap(({ amount }) => (amount === undefined ? [] : 'request less ephemeral storage')),
  ]);
  const isRemovable = uses.every(({ kind }) => REMOVABLE.includes(kind));
  return { text: [...steps].join(' and '), edits: isRemovable ? uses.map(({ path }) => ({ path, value: null })) : [] };
}
