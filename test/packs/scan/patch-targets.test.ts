import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const patch = (target, path = '/spec/template/spec/containers/0/resources', value = {}) => ({
  target,
  patch: JSON.stringify([{ op: 'add', path, value }]),
});

/** The workload `web` is too large for any flavor. Its error is withdrawn only if a patch may resize it. */
async function isErrorWithdrawn(overlay, base = {}) {
  const cwd = scratch({
    'base/web.yaml': yaml(deployment([container('100/8Gi')])),
    'base/kustomization.yaml': { resources: ['web.yaml'], ...base },
    'prod/kustomization.yaml': { resources: ['../base'], ...overlay },
  });
  return (await podfit('check .', { cwd })).status === 0;
}

test.each([
  [true, 'its own name', { patches: [patch({ name: 'web' })] }, {}],
  [true, 'a pattern', { patches: [patch({ name: 'w.*' })] }, {}],
  [
    true,
    'the name that the base gives it',
    { patches: [patch({ name: 'a-web-z' })] },
    { namePrefix: 'a-', nameSuffix: '-z' },
  ],
  [
    true,
    'the name after two prefixes',
    { namePrefix: 'b-', patches: [patch({ name: 'b-a-web' })] },
    { namePrefix: 'a-' },
  ],
  [
    true,
    'a label that the base adds',
    { patches: [patch({ labelSelector: 'tier=x' })] },
    { commonLabels: { tier: 'x' } },
  ],
  [false, 'a longer name, under a prefix', { patches: [patch({ name: 'web-admin' })] }, { namePrefix: 'a-' }],
  [false, 'another label', { patches: [patch({ labelSelector: 'tier=y' })] }, { commonLabels: { tier: 'x' } }],
])('%s: a patch selects the workload by %s', async (isSelected, _, overlay, base) => {
  expect(await isErrorWithdrawn(overlay, base)).toBe(isSelected);
});
