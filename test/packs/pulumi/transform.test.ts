import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { podfitTransform } from '../../../packs/pulumi/index';
import { PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { PINNED } from '../../../policies/platforms/pin';
import { limitRange } from '../../support/cluster-objects';
import { container, deployment, job, pod, podAnnotations, resources } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { CHART, describeWithPulumi, scratch } from '../../support/tools';

const upgraded = [container('6/14Gi')];
const FLAVOR = { [SIZE]: '8.00_16.0' };

describe('called directly', () => {
  const annotate = async (object, settings) => {
    const type = `kubernetes:${object.apiVersion}:${object.kind}`;
    const result = await podfitTransform(settings)({ custom: true, type, name: 'web', props: object, opts: {} });
    return result && podAnnotations(result.props);
  };

  test('it returns a copy, and nothing where the pack would write nothing', async () => {
    const object = deployment(upgraded);
    expect(await annotate(object, {})).toEqual(FLAVOR);
    expect(object).toEqual(deployment(upgraded));
    const optedOut = deployment(upgraded, { annotations: { 'podfit/apply': 'off' } });
    for (const other of [
      deployment([container('8/16Gi')]),
      deployment([container('40/96Gi')]),
      job(upgraded),
      optedOut,
    ])
      expect(await annotate(other, {})).toBeUndefined();
    expect(await annotate(object, { platform: 'fargate' })).toBeUndefined();
  });

  test('an object with no namespace is left alone only if its namespace would decide the flavor', async () => {
    const settings = { clusterObjects: [limitRange({ default: '7/14Gi' })] };
    const unplaced = (containers) => ({ ...deployment(containers), metadata: { name: 'web' } });
    expect(await annotate(deployment([container('3/6Gi')]), settings)).toEqual(FLAVOR);
    expect(await annotate(unplaced([container('3/6Gi')]), settings)).toBeUndefined();
    expect(await annotate(unplaced([container('6/14Gi', '6/14Gi')]), settings)).toEqual(FLAVOR);
  });

  test('bad settings throw at once', () => {
    expect(() => podfitTransform({ aply: 'pin' })).toThrow('The setting aply is not a known setting');
  });
});

describeWithPulumi('the transform, under the real CLI', () => {
  describe('for the whole stack', () => {
    const stack = newStack();
    const folder = scratch({ 'file.yaml': deployment(upgraded, { name: 'from-file' }) });
    const program = (options) => {
      pulumi.runtime.registerResourceTransform(
        podfitTransform({ apply: 'off', stacks: { '*/dev': { apply: 'auto' } } }),
      );
      const later = (name, value) => new k8s.core.v1.ConfigMap(name, {}, options).id.apply(() => value);
      const add = (name, more) =>
        new k8s.apps.v1.Deployment(name, deployment(upgraded, { name }), { ...options, ...more });
      add('replaced', { replaceOnChanges: ['spec'] });
      add('deleted-first', { replaceOnChanges: ['*'], deleteBeforeReplace: true });
      new k8s.yaml.v2.ConfigFile('file', { file: join(folder, 'file.yaml') }, options);
      new k8s.helm.v4.Chart('chart', { chart: CHART }, options);
      const env = [{ name: 'TOKEN', value: pulumi.secret('hunter2-env') }];
      const { spec, ...rest } = deployment([container('6/14Gi', '', { args: ['hunter2-spec'] })], {
        name: 'secret-spec',
      });
      return [
        deployment([container()], { name: 'pod-level', resources: resources('3/6Gi') }),
        deployment([container('6/14Gi', '', { env, image: later('image', 'app') })], { name: 'late-image' }),
        deployment([container({ cpu: later('cpu', '6'), memory: '14Gi' })], { name: 'late-cpu' }),
        deployment(upgraded, {
          name: 'secret-map',
          annotations: pulumi.secret({ 'example.com/token': 'hunter2-map' }),
        }),
        { ...rest, spec: pulumi.secret(spec) },
      ];
    };
    const annotationsOf = (name) => podAnnotations(stack.sandbox.rendered()[`Deployment/${name}`]);
    let preview, first;
    beforeAll(async () => {
      preview = await stack.preview(program);
      first = await stack.up(program);
    }, 400_000);

    test('the pack finds nothing to remediate, and an unknown image hides nothing from it', () => {
      expect([preview.passed, summary(preview), preview.remediated]).toEqual([
        true,
        ['late-cpu not-sized advisory'],
        [],
      ]);
      expect([first.passed, summary(first), first.remediated]).toEqual([true, [], []]);
      expect(first.output).not.toContain('depends on the pin');
    });

    test.each(['replaced', 'deleted-first', 'from-file', 'from-chart', 'late-image', 'late-cpu', 'secret-spec'])(
      '%s has its flavor',
      (name) => expect(annotationsOf(name)).toEqual(FLAVOR),
    );

    test('pod-level resources are pinned', () => {
      expect(annotationsOf('pod-level')).toEqual({ [SIZE]: '4.00_6.0', [PIN]: '4.00_6.0', [PINNED]: '4.00_6.0' });
    });

    test('secrets reach the manifest, and neither the state nor the output', () => {
      expect(annotationsOf('secret-map')).toEqual({ 'example.com/token': 'hunter2-map', ...FLAVOR });
      expect((stack.sandbox.state() + preview.output + first.output).match(/hunter2-\w+/g)).toBeNull();
    });

    test.each([
      ['with', {}],
      ['without', { pack: null }],
    ])('another `up` %s the pack changes nothing', async (_, options) => {
      const again = await stack.up(program, options);
      expect([again.passed, Object.keys(again.changes)]).toEqual([true, ['same']]);
    });
  });

  test('on one resource it edits only that one, and a named Pod is still deleted before it is replaced', async () => {
    const stack = newStack();
    const program = (requests) => (options) => {
      const image = new k8s.core.v1.ConfigMap('source', {}, options).id.apply(() => 'app');
      const transforms = [podfitTransform({})];
      new k8s.core.v1.Pod('web', pod([container(requests, '', { image })]), { ...options, transforms });
      return [deployment(upgraded, { name: 'other' })];
    };
    await stack.up(program('6/14Gi'), { pack: null });
    const { changes } = await stack.up(program('3/6Gi'), { pack: null });
    expect(changes).toMatchObject({ replace: 1 });
    // If the old Pod were deleted last, that would remove the new one, which has its name.
    const rendered = stack.sandbox.rendered();
    expect([rendered['Pod/web'], rendered['Deployment/other']].map(podAnnotations)).toEqual([
      { [SIZE]: '4.00_6.0' },
      {},
    ]);
  });
});
