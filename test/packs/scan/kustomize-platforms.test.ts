import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const inPod = (template) => ({ kind: 'Deployment', metadata: { name: 'web' }, spec: { template } });
const operation = (op, path, value?) => [{ op, path: `/spec/template/${path}`, value }];

test.each([
  ["CCI's pin", operation('remove', 'metadata/annotations/resource.cci.io~1pod-size-specs'), 'cci', 'eci'],
  ["ECI's pin", inPod({ metadata: { annotations: { 'k8s.aliyun.com/eci-use-specs': null } } }), 'eci', 'cci'],
  ['a node selector', inPod({ spec: { nodeSelector: { pool: 'own' } } }), 'autopilot', 'cci'],
  ["the host's network", operation('add', 'spec/hostNetwork', true), 'fargate', 'autopilot'],
  [
    'a variable',
    operation('add', 'spec/containers/0/env/-', { name: '__IGNORE_RESOURCE__', value: 'true' }),
    'acs',
    'eci',
  ],
])('an unrendered patch of %s is reported only where the platform reads it', async (_, patch, reader, other) => {
  const cwd = scratch({
    'web.yaml': yaml(deployment([container('1/1536Mi')])),
    'kustomization.yaml': yaml({
      resources: ['web.yaml'],
      patches: [{ patch: yaml(patch), target: { kind: 'Deployment' } }],
    }),
  });
  const rulesOn = async (platform) =>
    (await podfit(`check . --format json --platform ${platform}`, { cwd })).json().findings.map(({ rule }) => rule);
  expect([await rulesOn(reader), await rulesOn(other)]).toEqual([['not-sized'], []]);
});
