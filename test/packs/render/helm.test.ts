import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { findTool } from '../../../scripts/engine';
import { yaml } from '../../support/cli';
import {
  chart,
  CPU,
  deployment,
  describeEachHelm,
  describeWithRenderers,
  lineAt,
  outline,
  render,
  repository,
  serve,
} from '../../support/render';

const hook = (name, type) => deployment(name, '1', { annotations: { 'helm.sh/hook': type } });

describeWithRenderers('a chart', () => {
  describeEachHelm((name) => {
    test('keeps install hooks, drops tests, and sees the namespace and the version', async () => {
      const probe = yaml(deployment('NAME')).replaceAll(
        'NAME',
        '{{ .Release.Namespace }}-{{ .Capabilities.KubeVersion.Minor }}',
      );
      const files = {
        ...chart('c'),
        'c/templates/hooks.yaml': [hook('migrate', 'pre-install'), hook('smoke', 'test'), hook('old', 'test-success')],
        'c/templates/probe.yaml': probe,
      };
      expect(await outline(files, { namespace: 'shop' })).toEqual({
        c: ['shop/migrate 1x1', 'shop/release-name 1x100m', 'shop/shop-33 1x250m'],
      });
    });

    test('uses a dependency from the repository without making it a target, and locates each template', async () => {
      const dependencies = ['one', 'two'].map((alias) => ({
        name: 'db',
        alias,
        version: '1.0.0',
        repository: 'file://../shared/db',
      }));
      const values = { cpu: '1', one: { suffix: '-1' }, two: { suffix: '-2', cpu: '2' } };
      const { c, ...rest } = await render({
        ...chart('c', { dependencies }),
        'c/values.yaml': values,
        ...chart('shared/db', { name: 'db' }),
      });
      expect([c.pods.sort(), c.problems, rest]).toEqual([
        ['release-name 1x1', 'release-name-1 1x100m', 'release-name-2 1x2'],
        [],
        {},
      ]);
      expect(lineAt(c, 'release-name', CPU)).toBe("c/values.yaml: cpu: '1'");
      expect(lineAt(c, 'release-name-2', ['spec', 'replicas'])).toMatch(
        /^shared.db.templates.deployment.yaml: replicas:/,
      );
    });

    test('uses two versions of one dependency', async () => {
      const locked = ['1', '2'].map((major) => ({
        name: 'db',
        version: `${major}.0.0`,
        repository: `file://../v${major}`,
      }));
      const files = {
        ...chart('c', { dependencies: locked.map((each, index) => ({ ...each, alias: `db${index}` })) }),
        'c/Chart.lock': { dependencies: locked },
        ...chart('v1', { name: 'db' }),
        ...chart('v2', { name: 'db', version: '2.0.0' }),
        'v1/values.yaml': { cpu: '1', suffix: '-old' },
        'v2/values.yaml': { cpu: '2', suffix: '-new' },
      };
      expect(await outline(files)).toEqual({
        c: ['release-name 1x100m', 'release-name-new 1x2', 'release-name-old 1x1'],
      });
    });

    test("uses a vendored archive, and locates its objects at the dependency's entry", async () => {
      const dependencies = [{ name: 'db', version: '1.0.0', repository: (await serve()).url }];
      const root = repository({
        ...chart('c', { dependencies }),
        ...chart('db', { name: 'db' }),
        'db/values.yaml': { cpu: '2', suffix: '-db' },
      });
      execFileSync(findTool(name), ['package', 'db', '--destination', 'c/charts'], { cwd: root });
      rmSync(join(root, 'db'), { recursive: true });
      const { c } = await render(root);
      expect([c.pods.length, lineAt(c, 'release-name-db', [])]).toEqual([2, 'c/Chart.yaml: - name: db']);
    });
  });
});
