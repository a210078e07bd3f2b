import { App, Chart, Cron, Size } from 'cdk8s';
import * as kplus from 'cdk8s-plus-33';
import { PodfitAspect } from '../../../packs/cdk8s';

let stderr;
beforeEach(() => {
  stderr = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => stderr.mockRestore());

const requesting = (cpu, gibibytes, limit?) => ({
  cpu: { request: kplus.Cpu.millis(cpu * 1000), limit: limit && kplus.Cpu.units(limit) },
  memory: { request: Size.gibibytes(gibibytes) },
});

/** Returns the warnings and errors that a synth prints. */
function synth(build, settings = {}) {
  const app = new App();
  PodfitAspect.attach(app, settings);
  build(new Chart(app, 'shop'));
  stderr.mockClear();
  try {
    app.synthYaml();
    return stderr.mock.calls.join('\n');
  } catch (error) {
    return error.message;
  }
}

describe.each(['Deployment', 'Pod', 'CronJob', 'Job'])('for a cdk8s-plus %s', (kind) => {
  const build = (resources, edit?) => (chart) => {
    const containers = [{ image: 'example/app', resources }];
    const workload = new kplus[kind](chart, 'web', { containers, schedule: Cron.daily() });
    edit?.(workload);
  };

  test.each([
    ['large-instance-opt-in', requesting(33, 96), 2],
    ['missing-resources', {}, 2],
    ['invalid-resources', requesting(2, 4, 1), 2],
    ['flavor-waste', requesting(4.1, 6), 1],
    ['flavor-waste', undefined, 1],
  ])('each call that %s suggests clears it when it is pasted', (rule, resources, suggestions) => {
    const output = synth(build(resources));
    const calls = [...output.matchAll(/^ +- .* In cdk8s-plus: (.*)\.$/gm)].map(([, call]) => call);
    expect([output.includes(`(${rule})`), calls.length]).toEqual([true, suggestions]);
    expect(output).not.toMatch(/^ +- .*metadata\.annotations/m);
    for (const call of calls) {
      const [, literal] = /^resources: (.*) on main$/.exec(call) ?? [];
      const changed = literal
        ? build(new Function('Cpu', 'Size', `return ${literal}`)(kplus.Cpu, Size))
        : build(resources, new Function('workload', `workload.${call}`));
      expect(synth(changed)).not.toContain(`(${rule})`);
    }
  });
});

test('60 Deployments with one cause give the cause once, and every name', () => {
  const names = Array.from({ length: 60 }, (_, index) => `service-${index}`);
  const output = synth((chart) => {
    for (const name of names)
      new kplus.Deployment(chart, name, { containers: [{ name, image: 'example/app', resources: {} }] });
    new kplus.Deployment(chart, 'large', { containers: [{ image: 'example/app', resources: requesting(70, 8) }] });
  });
  expect(output.match(/\([\w-]+\)$/gm)).toEqual(['(missing-resources)', '(no-flavor-fits)']);
  expect(output.match(/shop\/service-\d+/g)).toEqual(names.map((name) => `shop/${name}`));
  expect(output.split('\n').length).toBeLessThan(25);
});

test.each([
  ['shop/web', true],
  ['shop/web/Resource', true],
  ['default/shop/web', true],
  ['*/web', true],
  ['shop/we', false],
  ['other/shop/web', false],
  ['default/shop*b', false],
])('the exemption %s matches the construct shop/web: %s', (workload, matches) => {
  const output = synth(
    (chart) =>
      new kplus.Deployment(chart, 'web', {
        metadata: { name: 'named' },
        containers: [{ image: 'example/app', resources: {} }],
      }),
    { exemptions: [{ rule: 'missing-resources', workload, reason: 'Agreed' }] },
  );
  expect(output.includes('(missing-resources)')).toBe(!matches);
});
