import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { ROOT } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

const [WORKLOADS, NAMESPACES] = [10_000, 1000];

/** Every pod gets a default and is held to each bound. One quota in ten is too small for its namespace. */
function policiesOf(index: number): object[] {
  const metadata = { name: 'team', namespace: `team-${index}` };
  const item = {
    type: 'Container',
    min: { cpu: '10m', memory: '16Mi' },
    defaultRequest: { cpu: '100m', memory: '128Mi' },
    default: { cpu: '500m', memory: '256Mi' },
    max: { cpu: '16', memory: '64Gi' },
  };
  const cpu = String(index % 10 === 0 ? 20 : 400);
  const hard = {
    'requests.cpu': cpu,
    'requests.memory': '1Ti',
    'limits.cpu': '800',
    'limits.memory': '2Ti',
    pods: '100',
  };
  return [
    { apiVersion: 'v1', kind: 'LimitRange', metadata, spec: { limits: [item] } },
    { apiVersion: 'v1', kind: 'ResourceQuota', metadata, spec: { hard } },
  ];
}

function workloadOf(index: number): object {
  const object = benchDeployment(index);
  object.metadata.namespace = `team-${index % NAMESPACES}`;
  Reflect.deleteProperty(object.spec.template.spec.containers[1].resources, 'limits');
  return object;
}

export async function benchAdmission(): Promise<void> {
  const write = (name: string, objects: object[]): void =>
    writeFileSync(join(SCRATCH, name), objects.map((object) => dump(object, { noRefs: true })).join('---\n'));
  write('workloads.yaml', times(WORKLOADS, workloadOf));
  write('policies.yaml', times(NAMESPACES, policiesOf).flat());
  const check =
    (proof: string, ...files: string[]) =>
    (): Sample =>
      timeProcess(
        [process.execPath, join(ROOT, 'dist', 'packs', 'cli', 'main.js'), 'check', ...files, '--format', 'json'],
        proof,
      );

  const result = await race(`check, on ${WORKLOADS} Deployments in ${NAMESPACES} namespaces`, 7, {
    alone: check(`service-${WORKLOADS - 1}`, 'workloads.yaml'),
    'with LimitRanges and quotas': check('does not hold the declared pods', 'workloads.yaml', 'policies.yaml'),
  });
  ratio('with / without', result['with LimitRanges and quotas'].seconds / result.alone.seconds, {
    floor: 2,
    goal: 1.5,
  });
}
