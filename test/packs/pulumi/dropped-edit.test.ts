import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { podfitTransform } from '../../../packs/pulumi/index';
import { SIZE } from '../../../policies/platforms/cci/keys';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
import { namespace } from '../../support/cluster-objects';
import { container, deployment, podAnnotations } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

/** No pod ever runs on the API server, so Pulumi must not wait for one. */
function addDeployment(name, requests, options, annotations?) {
  const { metadata, spec } = deployment([container(requests)], { name, annotations });
  const unawaited = { ...metadata, annotations: { 'pulumi.com/skipAwait': 'true' } };
  new k8s.apps.v1.Deployment(name, { metadata: unawaited, spec }, options);
}

describeWithPulumi('a remediation that a replace drops', () => {
  test('is reported where it loops, and not made under deleteBeforeReplace or podfit/apply: "off"', async () => {
    const stack = newStack();
    const program = (options) => {
      const replaced = { ...options, replaceOnChanges: ['spec'] };
      for (const name of ['loops', 'exempt']) addDeployment(name, '6/14Gi', replaced);
      addDeployment('deleted-first', '6/14Gi', { ...replaced, deleteBeforeReplace: true });
      addDeployment('opted-out', '6/14Gi', replaced, { 'podfit/apply': 'off' });
      addDeployment('plain', '6/14Gi', options);
    };
    const settings = { exemptions: [{ rule: 'dropped-edit', workload: 'shop/exempt', reason: 'Known' }] };
    await stack.up(program, { pack: null });
    for (const command of ['preview', 'up']) {
      const run = await stack[command](program, { settings });
      expect([run.passed, summary(run)]).toEqual([true, ['loops dropped-edit advisory']]);
      expect([run.remediated.sort(), run.changes]).toEqual([
        ['exempt', 'loops', 'plain'],
        expect.objectContaining({ replace: 2, update: 1 }),
      ]);
      expect(run.output).toContain(
        'Deployment shop/deleted-first: The flavor is not written, because with deleteBeforeReplace',
      );
    }
    expect(podAnnotations(stack.sandbox.rendered()['Deployment/deleted-first'])).toEqual({});
  });

  describeWithApiServer('on a real API server', () => {
    let server;
    beforeAll(async () => {
      server = await startApiServer();
      await server.create(namespace());
    });
    afterAll(() => server?.stop());

    test('each `up` replaces the workload and warns, until the transform ends that', async () => {
      const stack = newStack();
      const program = (transforms) => () => {
        for (const transform of transforms) pulumi.runtime.registerResourceTransform(transform);
        const provider = new k8s.Provider('cluster', { kubeconfig: server.kubeconfig });
        addDeployment('web', '6/14Gi', { provider, replaceOnChanges: ['spec'] });
      };
      await stack.up(program([]), { pack: null });
      const looping = await stack.up(program([]));
      expect([looping.changes.replace, summary(looping)]).toEqual([1, ['web dropped-edit advisory']]);

      await stack.up(program([podfitTransform({})]));
      const { body } = await server.call('GET', '/apis/apps/v1/namespaces/shop/deployments/web');
      expect(podAnnotations(body)).toEqual({ [SIZE]: '8.00_16.0' });
      const settled = await stack.up(program([podfitTransform({})]));
      expect([Object.keys(settled.changes), summary(settled)]).toEqual([['same'], []]);
    }, 400_000);
  });
});
