import { limitRange, namespace } from '../../../support/cluster-objects';
import { object } from '../../../support/kinds';
import { daemonSet } from '../../../support/platforms';
import { container, deployment, entryFor, findingsFor, pod, template } from '../../../support/pods';

const platform = 'autopilot';
const cpuOf = (given, settings?) => entryFor(given, { platform, ...settings }).flavor?.cpu;

describe('the two passes', () => {
  const injectors = { vault: { requests: { cpu: '250m', memory: '64Mi' } } };
  const annotations = { 'vault.hashicorp.com/agent-inject': 'true', 'vault.hashicorp.com/role': 'web' };
  const app = [container('100m/2Gi')];

  test.each([
    ['a template is raised before the sidecar joins it', deployment(app, { annotations }), 0.558],
    ['as it is stored, it gives the same', deployment([container('308m/2Gi')], { annotations }), 0.558],
    ['without a sidecar, it is raised once', deployment(app), 0.308],
    ['a Pod is raised with its sidecar', pod(app, { annotations }), 0.35],
    [
      "so is the pod of another project's kind",
      object('argoproj.io/v1alpha1', 'Rollout', { template: template(app, { annotations }) }),
      0.35,
    ],
  ])('%s', (_, given, cpu) => {
    expect(cpuOf(given, { injectors })).toBe(cpu);
  });

  test('the finding explains both', () => {
    const [{ message }] = findingsFor('flavor-upgrade', deployment(app, { annotations }), { platform, injectors });
    expect(message).toMatch(/raises CPU to 0.308 vCPU.*the pod again after injection/);
  });

  test("a template has Autopilot's defaults before a LimitRange sees the pod", () => {
    const clusterObjects = [limitRange({ defaultRequest: '100m/128Mi' })];
    expect([deployment, pod].map((build) => cpuOf(build([container()]), { clusterObjects }))).toEqual([0.5, 0.1]);
  });
});

describe("a Namespace's class", () => {
  const LABEL = 'cloud.google.com/default-compute-class';
  const outcomeIn = (labels, given) =>
    entryFor(given, { platform, scope: 'labelled', clusterObjects: [namespace('shop', { labels })] }).outcome;
  const large = (options?) => deployment([container('40/64Gi')], options);

  test.each([
    [{}, large(), 'skipped'],
    [{ [LABEL]: 'autopilot' }, large(), 'refused'],
    [{ [LABEL]: 'Balanced' }, large(), 'exact'],
    [{ [LABEL]: 'team-pool' }, large(), 'not-sized'],
    [{ [LABEL]: 'autopilot' }, large({ nodeSelector: { 'cloud.google.com/compute-class': 'Balanced' } }), 'exact'],
    [{ [`${LABEL}-non-daemonset`]: 'Balanced' }, large(), 'exact'],
    [{ [`${LABEL}-non-daemonset`]: 'Balanced' }, daemonSet([container('1/1Gi')]), 'skipped'],
  ])('%j', (labels, given, outcome) => {
    expect(outcomeIn(labels, given)).toBe(outcome);
  });
});
