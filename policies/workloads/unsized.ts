import { isList, isObject, type JsonObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { peekList, peekText } from '../kubernetes/field-reader';

/** The operators of these kinds build the pods themselves. A template in such an object only patches the result. */
const OPERATOR_KINDS: Readonly<Record<string, readonly string[]>> = {
  'monitoring.coreos.com': ['Prometheus', 'Alertmanager', 'ThanosRuler'],
  'postgresql.cnpg.io': ['Cluster', 'Pooler'],
  'kafka.strimzi.io': ['Kafka', 'KafkaNodePool', 'KafkaConnect'],
  'elasticsearch.k8s.elastic.co': ['Elasticsearch'],
  'kibana.k8s.elastic.co': ['Kibana'],
  'rabbitmq.com': ['RabbitmqCluster'],
  'argoproj.io': ['Workflow', 'CronWorkflow'],
  'tekton.dev': ['TaskRun', 'PipelineRun'],
  'sparkoperator.k8s.io': ['SparkApplication', 'ScheduledSparkApplication'],
  'flink.apache.org': ['FlinkDeployment'],
  'opentelemetry.io': ['OpenTelemetryCollector'],
  'serving.kserve.io': ['InferenceService'],
  'trainer.kubeflow.org': ['TrainJob'],
};
const OPERATOR_TYPES = new Set(
  Object.entries(OPERATOR_KINDS).flatMap(([group, kinds]) => kinds.map((kind) => `${group}/${kind}`)),
);

const ISTIO_GATEWAY_CLASSES = ['istio', 'istio-waypoint', 'istio-east-west'];

/** The policies of these groups contain patterns and patches that look like pods, but they run no pods. */
const POLICY_GROUP = /(^|\.)(kyverno\.io|gatekeeper\.sh|kubewarden\.io)$/;
/** These fields describe the object itself, so a pod's spec inside them does not create a pod. */
const NON_SPEC_FIELDS = ['metadata', 'status'];
const MAX_SEARCH_DEPTH = 12;
const SETTABLE_KEY = /^[\w-]+$/;

export function isRunByOperator(object: JsonObject, group: string, kind: string): boolean {
  return OPERATOR_TYPES.has(`${group}/${kind}`) || isIstioGateway(object, group, kind);
}

/**
 * For a kind that podfit cannot read, explains why its pods are not sized. The text completes the sentence "… is not
 * sized: ". Returns undefined if the object does not seem to run pods.
 */
export function describeUnsizedKind(object: JsonObject, group: string, kind: string): string | undefined {
  if (!group.includes('.') || POLICY_GROUP.test(group)) return undefined;
  const specs = Object.keys(object).flatMap((key) =>
    NON_SPEC_FIELDS.includes(key) ? [] : findPodSpecs(object[key], [key]),
  );
  const [first] = specs;
  if (first === undefined) return undefined;
  const cause = `podfit does not know this kind, which holds a pod at ${formatPath(toTemplatePath(first) ?? first)}.`;
  const templates = specs.map(toTemplatePath).filter(isSettable);
  if (templates.length < specs.length) return cause;
  const entries = templates.map((path) => `{ group: ${group}, kind: ${kind}, template: ${path.join('.')} }`);
  return `${cause} To size it, set customKinds: [${entries.join(', ')}]`;
}

/** Istio creates a Deployment for a Gateway of its classes, unless the addresses name a Service that exists already. */
function isIstioGateway(object: JsonObject, group: string, kind: string): boolean {
  if (kind !== 'Gateway' || group !== 'gateway.networking.k8s.io') return false;
  const addresses = peekList(object, 'spec', 'addresses');
  const isManual = addresses.length > 1 || peekText(addresses[0], 'type') === 'Hostname';
  return !isManual && ISTIO_GATEWAY_CLASSES.includes(peekText(object, 'spec', 'gatewayClassName') ?? '');
}

/**
 * Finds the paths of pod specs. Outside a template's `spec`, `containers` may be a list of settings for containers, so
 * it counts only if an item has an image.
 */
function findPodSpecs(value: unknown, path: Path): Path[] {
  if (path.length > MAX_SEARCH_DEPTH) return [];
  if (isList(value)) return value.flatMap((item, index) => findPodSpecs(item, [...path, index]));
  if (!isObject(value)) return [];
  const isContainer = (item: unknown): boolean =>
    toTemplatePath(path) !== undefined || peekText(item, 'image') !== undefined;
  if (isList(value.containers) && value.containers.some(isContainer)) return [path];
  return Object.keys(value).flatMap((key) =>
    typeof value[key] === 'object' ? findPodSpecs(value[key], [...path, key]) : [],
  );
}

/** Returns undefined if the pod's spec is not inside a template. */
function toTemplatePath(spec: Path): Path | undefined {
  return spec.length > 1 && spec.at(-1) === 'spec' ? spec.slice(0, -1) : undefined;
}

/** Whether the path can be written as the dotted `template` of an entry in `customKinds`. */
function isSettable(path: Path | undefined): path is Path {
  return path?.every((step) => typeof step === 'string' && SETTABLE_KEY.test(step)) ?? false;
}
