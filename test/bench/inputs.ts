const CPU = [100, 250, 500, 750, 1000, 1500, 2000, 3000, 4000, 6000, 7000];
const MEMORY = [128, 256, 512, 1024, 1536, 2048, 3072, 4096, 6144, 8192, 12288, 15360, 20480];
const FIGURE_SETS = CPU.length * MEMORY.length;

/** A two-container Deployment. No two have the same figures, and upgrades and warnings both occur. */
export function benchDeployment(index: number, extraMillis = 0) {
  const name = `service-${index}`;
  const [cpu, memory] = [
    CPU[index % CPU.length] + Math.floor(index / FIGURE_SETS) + extraMillis,
    MEMORY[index % MEMORY.length],
  ];
  const figures = { cpu: `${cpu}m`, memory: `${memory}Mi` };
  const containers = [
    {
      name: 'app',
      image: `example/${name}:1.0`,
      ports: [{ containerPort: 8080 }],
      resources: { requests: figures, limits: { ...figures } },
    },
    {
      name: 'proxy',
      image: 'example/proxy:1.0',
      resources: { requests: { cpu: '100m', memory: '128Mi' }, limits: { cpu: '500m', memory: '256Mi' } },
    },
  ];
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name, namespace: `team-${index % 20}`, labels: { app: name } },
    spec: {
      replicas: 1 + (index % 3),
      selector: { matchLabels: { app: name } },
      template: { metadata: { labels: { app: name } }, spec: { containers } },
    },
  };
}

/** A running pod of that Deployment. One in ten has a deferred resize. */
export function benchPod(index: number) {
  const isDeferred = index % 10 === 0;
  const { metadata, spec } = benchDeployment(index, isDeferred ? 500 : 0);
  const containerStatuses = benchDeployment(index).spec.template.spec.containers.map(({ name, resources }) => ({
    name,
    state: { running: {} },
    allocatedResources: resources.requests,
    resources,
  }));
  const conditions = isDeferred ? [{ type: 'PodResizePending', status: 'True', reason: 'Deferred' }] : [];
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata,
    spec: { ...spec.template.spec, nodeName: `node-${index % 100}` },
    status: { phase: 'Running', conditions, containerStatuses },
  };
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
