import { dirname } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { isWithin } from '../../manifests/files/ancestors';
import { peekList, peek, peekText } from '../fields';
import { toRelativePath } from '../tree';
import type { RepositoryIndex } from './repository-index';

const TEMPLATE = ['spec', 'template', 'spec'];

interface RequiredFields {
  /** A field of `spec` that the API server requires. */
  readonly needs?: string;
  readonly pod?: readonly string[];
}

/** For each kind, the fields without which an object cannot be applied. */
const REQUIRED_FIELDS = new Map<string, RequiredFields>([
  ...['Deployment', 'StatefulSet', 'DaemonSet', 'ReplicaSet'].map((kind): [string, RequiredFields] => [
    kind,
    { needs: 'selector', pod: TEMPLATE },
  ]),
  ['Job', { pod: TEMPLATE }],
  ['CronJob', { needs: 'schedule', pod: ['spec', 'jobTemplate', ...TEMPLATE] }],
  ['Pod', { pod: ['spec'] }],
  ['HorizontalPodAutoscaler', { needs: 'scaleTargetRef' }],
]);
const BUILT_IN = /^(?:(?:apps|batch|autoscaling)\/)?v\d/;

/**
 * Whether a file looks like a Kustomize patch: it lies below a kustomization or has "patch" in its path, and each of
 * its workloads lacks a required field.
 */
export function looksLikePatch(file: string, repository: RepositoryIndex): boolean {
  const { tree, files, kustomizations } = repository;
  if (kustomizations.size === 0 || files.get(file)?.isNamed) return false;
  if (!/patch/i.test(toRelativePath(tree.root, file)) && !isBelowKustomization(file, repository)) return false;
  const documents = tree.documents(file);
  const verdicts: boolean[] = [];
  for (const document of documents) {
    // A file that does not parse is left to the code that reads it, which reports the error.
    if (document instanceof InputError) return false;
    verdicts.push(...[isPartial(document.value) ?? []].flat());
  }
  return verdicts.length > 0 && verdicts.every(Boolean);
}

function isBelowKustomization(file: string, { tree, kustomizations }: RepositoryIndex): boolean {
  for (let path = file; path !== tree.root && isWithin(tree.root, path); path = dirname(path))
    if (kustomizations.has(dirname(path))) return true;
  return false;
}

/** Whether an object lacks a required field. Returns undefined for an object that gives no sign either way. */
function isPartial(object: unknown): boolean | undefined {
  const required =
    BUILT_IN.test(peekText(object, 'apiVersion') ?? '') && REQUIRED_FIELDS.get(peekText(object, 'kind') ?? '');
  const { needs, pod = TEMPLATE } = required || {};
  if (needs !== undefined && peek(object, 'spec', needs) == null) return true;
  const containers = peekList(object, ...pod, 'containers');
  if (containers.length === 0) return required && required.pod ? true : undefined;
  // In OpenShift, a trigger may give a container its image.
  return peek(object, 'spec', 'triggers') == null && containers.some((each) => peek(each, 'image') == null);
}
