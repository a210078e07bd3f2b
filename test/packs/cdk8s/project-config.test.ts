import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiObject, App, Chart, Testing } from 'cdk8s';
import { PodfitAspect } from '../../../packs/cdk8s';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const START = process.cwd();
let stderr;
beforeEach(() => {
  stderr = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => {
  stderr.mockRestore();
  process.chdir(START);
  delete process.env.PODFIT_CONFIG;
  delete process.env.PODFIT_WRITE_BASELINE;
});

const empty = (name) => deployment([container()], { name });

function synth(folder, objects, { settings, outdir } = {}) {
  process.chdir(folder);
  const app = new App({ outdir });
  PodfitAspect.attach(app, settings);
  const chart = new Chart(app, 'shop');
  for (const object of objects) new ApiObject(chart, object.metadata.name, object);
  app.synthYaml();
}

describe('the settings', () => {
  const root = scratch({
    'podfit.yaml': { platform: 'fargate' },
    'named.yaml': { platform: 'autopilot' },
    'apps/a/.keep': '',
    'apps/b/podfit.yaml': { platform: 'eci' },
    'apps/bad/podfit.yaml': 'platform: cci\nmaxFlavour: {}',
  });
  function platformIn(folder, settings?) {
    process.chdir(join(root, folder));
    return PodfitAspect.attach(Testing.chart(), settings).report().platform;
  }

  test('come from the nearest podfit.yaml, unless PODFIT_CONFIG or the code gives them', () => {
    expect([platformIn('apps/a'), platformIn('apps/b'), platformIn('apps/b', {})]).toEqual([
      'fargate',
      'eci',
      undefined,
    ]);
    process.env.PODFIT_CONFIG = '../../named.yaml';
    expect([platformIn('apps/b'), platformIn('apps/b', { platform: 'acs' })]).toEqual(['autopilot', 'acs']);
  });

  test('are named in the output', () => {
    synth(join(root, 'apps/a'), []);
    expect(stderr.mock.calls).toEqual([['podfit: settings from ../../podfit.yaml']]);
  });

  test('throw at attach if the file is wrong or missing', () => {
    expect(() => platformIn('apps/bad')).toThrow('podfit.yaml:2: The setting maxFlavour is not a known setting.');
    expect(() => platformIn('.', { baseline: 'gone.json' })).toThrow('gone.json: The baseline does not exist.');
    process.env.PODFIT_CONFIG = 'gone.yaml';
    expect(() => platformIn('.')).toThrow('gone.yaml: There is no such settings file.');
  });
});

test('apps that share a baseline keep the entries of one another, and drop their own once fixed', () => {
  const root = scratch({ 'podfit.yaml': { baseline: 'baseline.json' }, 'a/.keep': '', 'b/.keep': '' });
  const [a, b] = [join(root, 'a'), join(root, 'b')];
  const fixed = deployment([container('2/4Gi')]);
  const stored = () =>
    Object.entries(JSON.parse(readFileSync(join(root, 'baseline.json'), 'utf8')).sections).map(
      ([name, entries]) => `${name} ${entries.map(({ workload }) => workload.split('/')[1]).join()}`,
    );
  process.env.PODFIT_WRITE_BASELINE = '1';
  synth(a, [empty('web')]);
  synth(b, [empty('web')]);
  synth(a, [empty('other-app')]);
  synth(a, [fixed], { outdir: 'dist-dev' });
  expect(stored()).toEqual(['cdk8s:a/dist other-app,web', 'cdk8s:a/dist-dev ', 'cdk8s:b/dist web']);
  synth(b, [fixed]);
  expect(stored()).toEqual(['cdk8s:a/dist other-app,web', 'cdk8s:a/dist-dev ', 'cdk8s:b/dist ']);

  delete process.env.PODFIT_WRITE_BASELINE;
  expect(() => synth(a, [empty('web')])).not.toThrow();
  expect(() => synth(b, [empty('web')])).toThrow('missing-resources');
});
