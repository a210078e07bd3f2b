import { peek, peekList, peekText } from '../../policies/kubernetes/field-reader';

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

/** For each Argo CD and Flux kind, the fields of `spec` that say what it deploys. It needs one of them. */
const SOURCE_FIELDS: readonly (readonly [type: RegExp, fields: readonly string[]])[] = [
  [/^helm\.toolkit\.fluxcd\.io\/\w+ HelmRelease$/, ['chart.spec.sourceRef', 'chartRef']],
  [/^kustomize\.toolkit\.fluxcd\.io\/\w+ Kustomization$/, ['sourceRef']],
  [/^argoproj\.io\/\w+ Application$/, ['source.repoURL', 'sources', 'sourceHydrator']],
  [/^argoproj\.io\/\w+ ApplicationSet$/, ['template.spec.source.repoURL', 'template.spec.sources', 'templatePatch']],
];

/**
 * Whether an object lacks a field without which it cannot be deployed, as a patch or a test's assertion does. Returns
 * undefined for an object that gives no sign either way.
 */
export function isPartialObject(object: unknown): boolean | undefined {
  const type = `${peekText(object, 'apiVersion') ?? ''} ${peekText(object, 'kind') ?? ''}`;
  const [, sources] = SOURCE_FIELDS.find(([pattern]) => pattern.test(type)) ?? [];
  if (sources) return sources.every((field) => peek(object, 'spec', ...field.split('.')) == null);
  const required =
    BUILT_IN.test(peekText(object, 'apiVersion') ?? '') && REQUIRED_FIELDS.get(peekText(object, 'kind') ?? '');
  const { needs, pod = TEMPLATE } = required || {};
  if (needs !== undefined && peek(object, 'spec', needs) == null) return true;
  const containers = peekList(object, ...pod, 'containers');
  if (containers.length === 0) return required && required.pod ? true : undefined;
  // In OpenShift, a trigger may give a container its image.
  return peek(object, 'spec', 'triggers') == null && containers.some((each) => peek(each, 'image') == null);
}
