import { evaluate } from '../../../policies';
import { formatPath } from '../../../policies/util/path';
import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, deployment, entryFor, pod, resources, sidecar } from '../../support/pods';

test('a malformed quantity is one finding, with its path and no need', () => {
  expect(entryFor(pod([container('1/2GB')]))).toMatchObject({
    flavor: null,
    need: null,
    requests: null,
    qos: null,
    findings: [
      {
        rule: 'invalid-resources',
        path: 'spec.containers[0].resources.requests.memory',
        message:
          'Pod shop/web: spec.containers[0].resources.requests.memory is "2GB", which is not a quantity. Write it like 512Mi or 2Gi.',
      },
    ],
  });
});

test('a request above its limit keeps its need but gets no flavor', () => {
  expect(entryFor(pod([container('2/1Gi', '1')]))).toMatchObject({
    flavor: null,
    need: { cpuMillis: 2000 },
    qos: 'Burstable',
  });
});

test('a DaemonSet is validated but not sized', () => {
  const daemonSet = (containers) => ({ ...deployment(containers), kind: 'DaemonSet' });
  expect(complaintsOf(daemonSet([container('2', '1')]))).toEqual(['invalid-resources']);
  expect(entryFor(daemonSet([container()]))).toMatchObject({
    flavor: null,
    replicas: null,
    outcome: 'skipped',
    findings: [],
  });
});

describe('a wrong type in any field that sizing reads', () => {
  const valid = deployment(
    [container('1/1Gi', '2/2Gi', { resizePolicy: [{ resourceName: 'cpu', restartPolicy: 'NotRequired' }] })],
    {
      initContainers: [sidecar('1/1Gi')],
      resources: resources('4/3Gi'),
      overhead: { cpu: '1' },
      annotations: { [OPT_IN]: 'false' },
    },
  );
  const UNREAD = ['apiVersion', 'kind', 'name', 'namespace', 'image', 'selector', 'app'];
  const pathsIn = (node, path = []) =>
    Object.entries(typeof node === 'object' ? node : {}).flatMap(([key, child]) => {
      const at = [...path, Array.isArray(node) ? Number(key) : key];
      return UNREAD.includes(key) ? [] : [at, ...pathsIn(child, at)];
    });
  const replaced = (path, value) => {
    const copy = JSON.parse(JSON.stringify(valid));
    path.slice(0, -1).reduce((node, key) => node[key], copy)[path.at(-1)] = value;
    return copy;
  };
  const valueAt = (path) => path.reduce((node, key) => node[key], valid);
  const paths = pathsIn(valid).map((path) => [formatPath(path), path]);

  test.each(paths)('%s is an error at that path', (text, path) => {
    const original = valueAt(path);
    const others = typeof original === 'object' ? ['text', 7, Array.isArray(original) ? {} : []] : [{}, []];
    for (const value of [true, ...others]) {
      const { findings, flavor } = entryFor(replaced(path, value));
      expect(findings).toContainEqual(expect.objectContaining({ level: 'error', path: text }));
      expect(flavor).toBeNull();
    }
  });

  /** Kubernetes reads these as absent, and Helm often leaves them null. */
  const OPTIONAL =
    /(metadata|annotations|labels|replicas|initContainers|overhead|resizePolicy|initContainers\[0\]\.restartPolicy)$/;

  test.each(paths)('%s as null is reported there, unless it is optional and holds no quantity', (text, path) => {
    const { findings } = evaluate(replaced(path, null)).workloads[0];
    expect(findings.some((finding) => finding.level !== 'info' && finding.path === text)).toBe(!OPTIONAL.test(text));
  });
});
