import { isList, isObject, type JsonObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { peekText } from '../kubernetes/field-reader';

/** Their operators build the pods, and a template in them is only laid over the result. */
const OPERATED: Readonly<Record<string, readonly string[]>> = {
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
const OPERATED_TYPES = new Set(
  Object.entries(OPERATED).flatMap(([group, kinds]) => kinds.map((kind) => `${group}/${kind}`)),
);

/** Policies hold patterns and patches in the shape of a pod, and run none. */
const POLICY_GROUP = /(^|\.)(kyverno\.io|gatekeeper\.sh|kubewarden\.io)$/;
/** These tell of the object, and ask for no pod. */
const RECORDS = ['metadata', 'status'];
const DEEPEST = 12;
const SETTABLE_KEY = /^[\w-]+$/;

/** Why the pods of a kind that podfit cannot read are not sized, if it makes any. It ends "… is not sized: ". */
export function whyUnsized(object: JsonObject, group: string, kind: string): string | undefined {
  if (OPERATED_TYPES.has(`${group}/${kind}`)) {
    return 'its operator builds the pods, so no manifest shows them. Check them with: kubectl get pods -o yaml | podfit check -';
  }
  if (!group.includes('.') || POLICY_GROUP.test(group)) return undefined;
  const specs = Object.keys(object).flatMap((key) => (RECORDS.includes(key) ? [] : findPodSpecs(object[key], [key])));
  const [first] = specs;
  if (first === undefined) return undefined;
  const cause = `podfit does not know this kind, which holds a pod at ${formatPath(templateOf(first) ?? first)}.`;
  const templates = specs.map(templateOf).filter(isSettable);
  if (templates.length < specs.length) return cause;
  const entries = templates.map((path) => `{ group: ${group}, kind: ${kind}, template: ${path.join('.')} }`);
  return `${cause} To size it, set customKinds: [${entries.join(', ')}]`;
}

/** Outside a template's `spec`, only an image tells a list of containers from one of settings for them. */
function findPodSpecs(value: unknown, path: Path): Path[] {
  if (path.length > DEEPEST) return [];
  if (isList(value)) return value.flatMap((item, index) => findPodSpecs(item, [...path, index]));
  if (!isObject(value)) return [];
  const isContainer = (item: unknown): boolean =>
    templateOf(path) !== undefined || peekText(item, 'image') !== undefined;
  if (isList(value.containers) && value.containers.some(isContainer)) return [path];
  return Object.keys(value).flatMap((key) =>
    typeof value[key] === 'object' ? findPodSpecs(value[key], [...path, key]) : [],
  );
}

/** Undefined where the pod's spec stands by itself. */
function templateOf(spec: Path): Path | undefined {
  return spec.length > 1 && spec.at(-1) === 'spec' ? spec.slice(0, -1) : undefined;
}

function isSettable(path: Path | undefined): path is Path {
  return path?.every((step) => typeof step === 'string' && SETTABLE_KEY.test(step)) ?? false;
}
