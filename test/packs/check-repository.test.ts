import { checkRepository } from '../../packs/check-repository';
import { podfit } from '../support/cli';
import { chart, cpuPatch, deployment, describeWithRenderers, repository } from '../support/render';

async function checkIn(cwd, options?) {
  const before = process.cwd();
  process.chdir(cwd);
  try {
    return await checkRepository(options);
  } finally {
    process.chdir(before);
  }
}

const FILES = {
  'base/kustomization.yaml': { resources: ['web.yaml'] },
  'base/web.yaml': deployment('web'),
  'prod/kustomization.yaml': { resources: ['../base'], patches: [{ path: 'cpu.yaml' }] },
  'prod/cpu.yaml': cpuPatch('web', '8'),
  ...chart('charts/app'),
  'podfit.yaml': {
    maxFlavor: { cpu: 4 },
    targets: [{ name: 'large', path: 'charts/app', values: [{ cpu: '2' }] }],
  },
};
const rulesIn = ({ workloads }) => workloads.flatMap(({ findings }) => findings.map(({ rule }) => rule));

describeWithRenderers('checkRepository', () => {
  test('resolves to the report that the command prints, with the nearest podfit.yaml', async () => {
    const cwd = repository(FILES);
    const report = await checkIn(cwd);
    expect(report.workloads.map(({ target }) => target).sort()).toEqual(['large', 'prod']);
    expect(rulesIn(report)).toContain('flavor-cap');
    expect(report).toEqual((await podfit('check . --render --format json', { cwd })).json());
  });

  test('takes paths, and settings as an object or a file in place of the nearest', async () => {
    const cwd = repository({ ...FILES, 'org/podfit.yaml': { rules: { 'flavor-waste': 'off' } } });
    for (const settings of [{ rules: { 'flavor-waste': 'off' } }, 'org/podfit.yaml']) {
      const report = await checkIn(cwd, { paths: ['prod'], settings });
      expect(report.workloads.map(({ target }) => target)).toEqual(['prod']);
      expect(rulesIn(report).filter((rule) => ['flavor-cap', 'flavor-waste'].includes(rule))).toEqual([]);
    }
  });

  test('lists a target that fails among the errors', async () => {
    const report = await checkIn(repository({ 'app/kustomization.yaml': { resources: ['gone.yaml'] } }));
    expect(report.errors).toEqual([expect.objectContaining({ message: expect.stringContaining('gone.yaml') })]);
  });
});

test.each([
  [{ paths: [] }, 'paths must be a list'],
  [{ paths: 'deploy' }, 'paths must be a list'],
  [{ allowRemote: true }, 'allowRemote must be a list'],
  [{ settings: { apply: 'always' } }, 'The setting apply'],
  [{ settings: 'gone.yaml' }, 'gone.yaml: There is no such settings file.'],
])('checkRepository rejects %j', async (options, message) => {
  await expect(checkRepository(options)).rejects.toThrow(message);
});

test('checkRepository needs no tool for plain manifests, and applies the exclude setting', async () => {
  const cwd = repository({
    'web.yaml': deployment('web'),
    'vendor/other.yaml': deployment('other'),
    'podfit.yaml': { exclude: ['vendor/'] },
  });
  const report = await checkIn(cwd);
  expect(report.workloads.map(({ name }) => name)).toEqual(['web']);
  expect(report).toEqual((await podfit('check . --render --format json', { cwd })).json());
});
