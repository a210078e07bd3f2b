import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadAll } from 'js-yaml';
import { findTool, toolPath } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import { chart, deployment, describeWithRenderers, render, repository } from '../../support/render';
import { scratch } from '../../support/tools';

const TEMPLATE = yaml(
  deployment('{{ .Release.Name }}-follows', '1', { namespace: '{{ .Release.Namespace }}' }),
  deployment('{{ .Release.Name }}-fixed', '1', { namespace: 'kube-system' }),
  deployment('{{ .Release.Name }}-none'),
);
const FILES = {
  'all/kustomization.yaml': { resources: ['../eu', '../us', '../own'] },
  'eu/kustomization.yaml': { resources: ['../base'], namespace: 'eu', namePrefix: 'eu-' },
  'us/kustomization.yaml': { resources: ['../base'], namespace: 'us', namePrefix: 'us-' },
  'base/kustomization.yaml': { helmCharts: [{ name: 'app', releaseName: 'base' }] },
  'own/kustomization.yaml': {
    namespace: 'platform',
    helmCharts: [
      { name: 'app', releaseName: 'one', namespace: 'tenant' },
      { name: 'app', releaseName: 'two' },
    ],
  },
  ...chart('base/charts/app'),
  ...chart('own/charts/app'),
  'base/charts/app/templates/deployment.yaml': TEMPLATE,
  'own/charts/app/templates/deployment.yaml': TEMPLATE,
};

describeWithRenderers('the objects of helmCharts', () => {
  afterAll(() => (process.env.PATH = toolPath()));

  test.each(
    [
      ['kustomize', 'build'],
      ['kubectl', 'kustomize'],
    ].filter(([tool]) => findTool(tool)),
  )('get the namespaces that %s gives them', async (tool, verb) => {
    const [root, folder] = [repository(FILES), scratch()];
    for (const name of [tool, 'helm']) symlinkSync(findTool(name), join(folder, name));
    process.env.PATH = folder;
    // An older Kustomize runs only Helm 3.
    const helm = findTool('helm3') ?? findTool('helm');
    const built = execFileSync(findTool(tool), [verb, '--enable-helm', `--helm-command=${helm}`, 'all'], { cwd: root });
    const { all } = await render(root);
    process.env.PATH = toolPath();
    expect(all.objects.map(({ value }) => value)).toEqual(loadAll(built.toString()));
    expect(all.objects).toHaveLength(12);
  });
});
