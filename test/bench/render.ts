import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dump } from 'js-yaml';
import { findTool, ROOT, toolPath } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess } from './measure';

const [OVERLAYS, CHARTS, SERVICES] = [35, 15, 10];

export const COMMAND = join(ROOT, 'dist', 'packs', 'cli', 'main.js');

export function useRenderers(): void {
  if (!findTool('kustomize') || !findTool('helm')) throw new Error('This suite needs `npm run engine`.');
  process.env.PATH = toolPath();
}

export function writeFile(name: string, content: object | string): void {
  const path = join(SCRATCH, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : dump(content, { noRefs: true }));
}

/** A Deployment, a Service and a ConfigMap. */
function service(index: number): string {
  const deployment = benchDeployment(index);
  const { metadata } = deployment;
  return [
    deployment,
    { apiVersion: 'v1', kind: 'Service', metadata, spec: { selector: metadata.labels, ports: [{ port: 8080 }] } },
    { apiVersion: 'v1', kind: 'ConfigMap', metadata, data: { level: 'info' } },
  ]
    .map((object) => dump(object, { noRefs: true }))
    .join('---\n');
}

function writeRepository(): void {
  times(SERVICES, (index) => writeFile(`repository/base/${index}.yaml`, service(index)));
  writeFile('repository/base/kustomization.yaml', { resources: times(SERVICES, (index) => `${index}.yaml`) });
  times(OVERLAYS, (index) => {
    writeFile(`repository/overlays/${index}/patch.yaml`, benchDeployment(index % SERVICES, 10 * index));
    writeFile(`repository/overlays/${index}/kustomization.yaml`, {
      resources: ['../../base'],
      namespace: `tenant-${index}`,
      labels: [{ pairs: { tenant: `tenant-${index}` } }],
      patches: [{ path: 'patch.yaml' }],
    });
  });
  times(CHARTS, (chart) => {
    writeFile(`repository/charts/${chart}/Chart.yaml`, { apiVersion: 'v2', name: `chart-${chart}`, version: '1.0.0' });
    writeFile(`repository/charts/${chart}/values.yaml`, { replicas: 1 + chart });
    times(SERVICES, (index) =>
      writeFile(
        `repository/charts/${chart}/templates/${index}.yaml`,
        service(index + chart).replace(/replicas: \d+/, 'replicas: {{ .Values.replicas }}'),
      ),
    );
  });
}

export async function benchRender(): Promise<void> {
  useRenderers();
  writeRepository();
  const inTurn = [
    ...times(OVERLAYS, (index) => `kustomize build repository/overlays/${index}`),
    ...times(CHARTS, (index) => `helm template repository/charts/${index}`),
    'echo all rendered',
  ];
  const targets = OVERLAYS + CHARTS;
  const { podfit, renders } = await race(`${targets} targets: ${OVERLAYS} overlays and ${CHARTS} charts`, 5, {
    podfit: () =>
      timeProcess(
        [process.execPath, COMMAND, 'check', 'repository', '--render'],
        `${targets * SERVICES} workloads in ${targets} targets`,
      ),
    renders: () => timeProcess(['sh', '-c', inTurn.join(' && ')], 'all rendered'),
  });
  ratio('check --render / the renders alone, in turn', podfit.seconds / renders.seconds, { floor: 1.1, goal: 0.7 });
}
