import { yaml } from '../../support/cli';
import { chart, cpuPatch, deployment, describeWithRenderers, outline, serve } from '../../support/render';

const NOT_FETCHED = expect.stringMatching(/^gap: .*--allow-remote http:\/\/127.0.0.1/);

describeWithRenderers('a piece that may not be fetched', () => {
  let server;
  beforeAll(async () => (server = await serve()));
  afterEach(() => expect(server.connections).toBe(0));

  describe('as a dependency', () => {
    const OWN = 'release-name 1x100m';
    const withDependency = async (fields, values = {}, files = {}) => {
      const dependencies = [{ name: 'db', version: '^1.2.x', repository: server.url, ...fields }];
      return (await outline({ ...chart('c', { dependencies }), 'c/values.yaml': { cpu: '100m', ...values }, ...files }))
        .c;
    };

    test.each([
      [{ condition: 'db.enabled' }, { db: { enabled: false } }, [OWN]],
      [{ condition: 'no.such,cache.on', alias: 'cache' }, { cache: { on: false } }, [OWN]],
      [{ tags: ['extras'] }, { tags: { extras: false } }, [OWN]],
      [{ condition: 'db.enabled' }, { db: { enabled: true } }, [OWN, NOT_FETCHED]],
      [{ condition: 'db.enabled' }, {}, [OWN, NOT_FETCHED]],
      [{ 'import-values': ['sizes'] }, {}, [NOT_FETCHED]],
    ])('with %j and the values %j hides only itself', async (fields, values, expected) => {
      expect(await withDependency(fields, values)).toEqual(expected);
    });

    test('is no error of a chart that uses its templates', async () => {
      expect(await withDependency({}, {}, { 'c/templates/x.yaml': '{{ include "db.name" . }}' })).toEqual([
        NOT_FETCHED,
      ]);
    });

    test('is not needed by a subchart that is disabled', async () => {
      const inner = chart('c/charts/db', {
        name: 'db',
        dependencies: [{ name: 'lib', version: '1.0.0', repository: server.url }],
      });
      expect(
        await withDependency({ version: '1.0.0', condition: 'db.enabled' }, { db: { enabled: false } }, inner),
      ).toEqual([OWN]);
    });
  });

  describe('as a base', () => {
    const SHOP = 'shop 1x250m';
    const withAddon = async (fields, files = {}) => {
      const { prod } = await outline({
        'prod/kustomization.yaml': { resources: ['shop.yaml', '../addon'] },
        'prod/shop.yaml': deployment('shop'),
        'addon/kustomization.yaml': { resources: [`${server.url}/acme/addon//deploy`, 'local.yaml'], ...fields },
        'addon/local.yaml': deployment('local'),
        ...files,
      });
      return prod;
    };
    const both = { 'addon/both.yaml': [cpuPatch('remote.v1', '9'), cpuPatch('local', '2'), cpuPatch('other', '9')] };
    const component = {
      apiVersion: 'kustomize.config.k8s.io/v1alpha1',
      kind: 'Component',
      patches: [{ path: '../addon/both.yaml' }],
    };

    test.each([
      [{ patches: [{ path: 'both.yaml' }] }, both, 'local 1x2'],
      [{ patchesStrategicMerge: ['both.yaml'] }, both, 'local 1x2'],
      [{ components: ['../part'] }, { ...both, 'part/kustomization.yaml': component }, 'local 1x2'],
      [
        { patches: [{ patch: yaml({ ...cpuPatch('', '9'), metadata: { name: 'local', namespace: 'other' } }) }] },
        {},
        'local 1x250m',
      ],
      [
        {
          replicas: [
            { name: 'remote', count: 9 },
            { name: 'local', count: 3 },
          ],
        },
        {},
        'local 3x250m',
      ],
      [{ configMapGenerator: [{ name: 'remote', behavior: 'merge', literals: ['a=b'] }] }, {}, 'local 1x250m'],
    ])('with %j hides only itself', async (fields, files, local) => {
      expect(await withAddon(fields, files)).toEqual([local, SHOP, NOT_FETCHED]);
    });

    test('hides the kustomization that copies a field from it, and says so', async () => {
      const targets = [{ select: { name: 'local' }, fieldPaths: ['spec.replicas'] }];
      const replacements = [{ source: { kind: 'Deployment', name: 'remote', fieldPath: 'spec.replicas' }, targets }];
      expect(await withAddon({ replacements })).toEqual([
        SHOP,
        NOT_FETCHED,
        expect.stringMatching(/^gap: its own objects cannot/),
      ]);
    });

    test('may be all that a kustomization has', async () => {
      const files = { 'addon/kustomization.yaml': { helmCharts: [{ name: 'db', repo: server.url }] } };
      expect(await withAddon({}, files)).toEqual([SHOP, NOT_FETCHED]);
    });

    test('does not excuse a broken patch in another base', async () => {
      const files = {
        'prod/kustomization.yaml': { resources: ['../shop', '../addon'] },
        'shop/kustomization.yaml': {
          resources: ['../prod/shop.yaml'],
          patches: [{ patch: yaml(cpuPatch('typo', '1')) }],
        },
      };
      expect(await withAddon({}, files)).toEqual([NOT_FETCHED, expect.stringMatching(/^failure: .*typo/)]);
    });
  });
});
