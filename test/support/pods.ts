import { evaluate } from '../../policies';

export const GI = 2 ** 30;
export const MI = 2 ** 20;

/** `500m/1Gi` is CPU and memory, and either side may be empty. A map is taken as it is. */
export function figures(given) {
  if (typeof given !== 'string') return given;
  const [cpu, memory] = given.split('/');
  return { ...(cpu && { cpu }), ...(memory && { memory }) };
}

export function resources(requests?, limits?) {
  return { ...(requests && { requests: figures(requests) }), ...(limits && { limits: figures(limits) }) };
}

export function container(requests?, limits?, rest = {}) {
  return { ...((requests || limits) && { resources: resources(requests, limits) }), ...rest };
}

export function sidecar(requests?, limits?, rest = {}) {
  return container(requests, limits, { restartPolicy: 'Always', ...rest });
}

/** Options other than annotations and labels go into the pod's spec. Containers are named app-0, init-0 and so on. */
export function template(containers, { annotations, labels, initContainers, ...spec } = {}) {
  const named = (list, prefix) =>
    list.map((each, index) => ({ name: `${prefix}-${index}`, image: 'example/app', ...each }));
  return {
    metadata: { ...(annotations && { annotations }), ...(labels && { labels }) },
    spec: {
      ...(initContainers && { initContainers: named(initContainers, 'init') }),
      containers: named(containers, 'app'),
      ...spec,
    },
  };
}

export function pod(containers, { name = 'web', namespace = 'shop', apiVersion = 'v1', ...options } = {}) {
  const { metadata, spec } = template(containers, options);
  return { apiVersion, kind: 'Pod', metadata: { name, namespace, ...metadata }, spec };
}

export function deployment(containers, { name = 'web', namespace = 'shop', replicas = 1, labels, ...options } = {}) {
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name, namespace },
    spec: {
      replicas,
      selector: { matchLabels: { app: name } },
      template: template(containers, { labels: { app: name, ...labels }, ...options }),
    },
  };
}

export function job(containers, { name = 'web', namespace = 'shop', ...options } = {}) {
  const spec = { template: template(containers, { restartPolicy: 'Never', ...options }) };
  return { apiVersion: 'batch/v1', kind: 'Job', metadata: { name, namespace }, spec };
}

export function cronJob(containers, options = {}) {
  const { spec, ...rest } = job(containers, options);
  return { ...rest, kind: 'CronJob', spec: { schedule: '0 * * * *', jobTemplate: { spec } } };
}

export function autoscaler(name, minReplicas, maxReplicas) {
  return {
    apiVersion: 'autoscaling/v2',
    kind: 'HorizontalPodAutoscaler',
    metadata: { name, namespace: 'shop' },
    spec: { scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name }, minReplicas, maxReplicas },
  };
}

/** The report's entry for one object. */
export function entryFor(object, settings?) {
  return evaluate(object, settings).workloads[0];
}

/** `8/16`, or null. */
export function shortFlavor({ flavor }) {
  return flavor && `${flavor.cpu}/${flavor.memoryGiB}`;
}

export function flavorOf(object, settings?) {
  return shortFlavor(entryFor(object, settings));
}

/** The rules of the errors and warnings. */
export function complaintsOf(object, settings?) {
  return entryFor(object, settings).findings.flatMap(({ rule, level }) => (level === 'info' ? [] : rule));
}

export function findingsFor(rule, object, settings?) {
  return entryFor(object, settings).findings.filter((finding) => finding.rule === rule);
}

export function podAnnotations(object) {
  return (object.spec.jobTemplate?.spec.template ?? object.spec.template ?? object).metadata?.annotations ?? {};
}

/** Gives a pod a status. Each entry is what a container has: one figure for all, or `{ allocated, actual }`. */
export function running(object, reports, status = {}) {
  const { initContainers = [], containers } = object.spec;
  const statuses = [...initContainers, ...containers].map(({ name }, index) => {
    const report = reports[index] ?? {};
    const { allocated, actual, limits, ...rest } =
      typeof report === 'string' ? { allocated: report, actual: report } : report;
    const reported = {
      ...(allocated && { allocatedResources: figures(allocated) }),
      ...(actual && { resources: resources(actual, limits) }),
    };
    return { name, state: { running: {} }, ...reported, ...rest };
  });
  const lists = {
    initContainerStatuses: statuses.slice(0, initContainers.length),
    containerStatuses: statuses.slice(initContainers.length),
  };
  return JSON.parse(JSON.stringify({ ...object, status: { phase: 'Running', ...lists, ...status } }));
}

/** A pod as a cluster shows it on a node. */
export function onNode(object, nodeName, phase = 'Running') {
  return { ...object, spec: { ...object.spec, nodeName }, status: { phase } };
}
