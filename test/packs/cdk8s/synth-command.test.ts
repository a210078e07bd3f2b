import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SIZE } from '../../../policies/platforms/cci/keys';
import { cdk8sSynth } from '../../../scripts/cdk8s-cli';
import { cdk8sProject, filesUnder } from '../../support/cdk8s';
import { container, deployment } from '../../support/pods';

const large = deployment([container('33/96Gi')], { name: 'large' });
const limitOnly = deployment([container('', '3/7Gi'), container('', '3/7Gi')]);
const written = (project) => Object.values(filesUnder(join(project, 'dist'))).join('');

describe('the real `cdk8s synth`, with the aspect', () => {
  test('writes the flavor, and a warning once to stderr', () => {
    const project = cdk8sProject([limitOnly], { aspect: {} });
    const { status, stderr } = cdk8sSynth(project);
    expect([status, stderr.match(/limit-only-inflation/g).length]).toEqual([0, 1]);
    expect(written(project)).toContain(SIZE);
  });

  test('fails on a refusal, and writes nothing', () => {
    const project = cdk8sProject([limitOnly, large], { aspect: {} });
    const { status, stderr } = cdk8sSynth(project);
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/shop\/large: .*\(large-instance-opt-in\)\n +Deployment shop\/large needs 33 vCPU/);
    expect(written(project)).toBe('');
  });
});

describe('the real `cdk8s synth`, with the plugin', () => {
  test('passes with a warning, and edits nothing', () => {
    const project = cdk8sProject([limitOnly], { plugin: {} });
    const { status, output } = cdk8sSynth(project);
    expect(status).toBe(0);
    expect(output).toContain('limit-only-inflation (1 occurrences)');
    expect(written(project)).not.toContain(SIZE);
  });

  test('fails on a refusal', () => {
    const { status, output } = cdk8sSynth(cdk8sProject([large], { plugin: {} }));
    expect(status).toBe(2);
    expect(output).toContain('Recommendation: error: Deployment shop/large needs 33 vCPU');
  });

  test('runs where cdk8s.yaml still names version 0.1.0', () => {
    const { status, output } = cdk8sSynth(cdk8sProject([large], { plugin: {}, version: '0.1.0' }));
    expect([status, output]).toEqual([2, expect.stringContaining('large-instance-opt-in')]);
  });

  test('takes its settings from properties', () => {
    const { status, output } = cdk8sSynth(cdk8sProject([limitOnly], { plugin: { budget: { cpu: 4 } } }));
    expect([status, output]).toEqual([2, expect.stringContaining('above the budget of 4 vCPU')]);
  });

  test('stops on bad settings, and names the key', () => {
    const { status, output } = cdk8sSynth(cdk8sProject([limitOnly], { plugin: { scop: 'all' } }));
    expect(status).not.toBe(0);
    expect(output).toContain('The setting scop is not a known setting');
  });
});

describe.each(['aspect', 'plugin'])('the real `cdk8s synth`, with the %s and no settings of its own', (host) => {
  test('reads and names podfit.yaml, writes the baseline, and then fails only on what is new', () => {
    const settings = {
      platform: 'fargate',
      maxFlavor: { cpu: 4 },
      baseline: 'baseline.json',
      exemptions: [{ rule: 'flavor-cap', workload: 'shop/agreed', reason: 'Agreed' }],
    };
    const over = (name, namespace) => deployment([container('6/14Gi')], { name, namespace });
    // The exemption is a construct path here, since the namespace is not shop.
    const existing = [over('old', 'team'), over('agreed', 'team')];
    const project = cdk8sProject(existing, { [host]: true, files: { 'podfit.yaml': settings } });
    const first = cdk8sSynth(project, [], { PODFIT_WRITE_BASELINE: '1' });
    expect([first.status, first.output]).toEqual([
      0,
      expect.stringMatching(
        /podfit: settings from podfit\.yaml\npodfit: Fargate flavors\n[^]*podfit: Recorded 1 finding in baseline\.json\./,
      ),
    ]);
    expect(written(project)).not.toContain('cci.io');
    expect(Object.values(JSON.parse(readFileSync(join(project, 'baseline.json'), 'utf8')).sections)).toEqual([
      [expect.objectContaining({ workload: 'Deployment team/old', rule: 'flavor-cap' })],
    ]);

    const added = ['a', 'b', 'c'].map((name) => over(name, 'team'));
    writeFileSync(join(project, 'objects.json'), JSON.stringify([...existing, ...added]));
    const { status, output } = cdk8sSynth(project);
    expect(status).not.toBe(0);
    expect(output.match(/(?<!exempt from flavor-cap: )Deployment team\/\w+ needs/g)).toEqual([
      'Deployment team/a needs',
    ]);
    expect(output).toContain(
      host === 'aspect' ? 'The same holds for 2 more: shop/b, shop/c.' : 'flavor-cap (3 occurrences)',
    );
  });
});
