import * as k8s from '@pulumi/kubernetes';
import { yaml } from '../../support/cli';
import { autoscaler, container, deployment } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { CHART, describeWithPulumi } from '../../support/tools';

const small = [container('1/1Gi')];
const messagesOf = ({ violations }) => violations.map(({ message }) => message.split('\n')[1]).sort();
let sources = 0;
/** The id of a new resource is not known in a preview. */
const later = (options, value) => new k8s.core.v1.ConfigMap(`source-${sources++}`, {}, options).id.apply(() => value);

describeWithPulumi('what a real preview does not know yet', () => {
  test("a provider's namespace counts while its other inputs are unknown, and is reported while it is itself", async () => {
    const stack = newStack();
    const run = await stack.preview(
      (options) => {
        const under = (name, inputs, namespace?) => {
          const provider = new k8s.Provider(name, {
            kubeconfig: '',
            renderYamlToDirectory: stack.sandbox.renderTo,
            ...inputs,
          });
          const object = { ...deployment([container('6/14Gi')], { name }), metadata: { name, namespace } };
          new k8s.apps.v1.Deployment(name, object, { provider });
        };
        under('unknown', { namespace: later(options, 'small') });
        under('by-context', { context: later(options, 'none') });
        under('known', { namespace: 'small', context: later(options, 'none') });
        under('own', { namespace: later(options, 'small') }, 'shop');
      },
      { settings: { maxFlavor: { namespaces: { small: { cpu: 4 } } } } },
    );
    expect(summary(run)).toEqual([
      'by-context not-sized advisory',
      'known flavor-cap mandatory',
      'unknown not-sized advisory',
    ]);
  });

  test("an autoscaler's target leaves a budget unconfirmed, and matters to nothing else", async () => {
    const program = (options) => {
      const scaler = (name, spec) => ({ ...autoscaler(name, 1, 50), spec });
      const { spec } = autoscaler('web', 1, 50);
      return [
        deployment(small),
        scaler('by-name', { ...spec, scaleTargetRef: { ...spec.scaleTargetRef, name: later(options, 'web') } }),
        scaler('whole', later(options, spec)),
      ];
    };
    const run = await newStack().preview(program, { settings: { budget: { namespaces: { shop: { cpu: 10 } } } } });
    expect(run.violations.map(({ policy }) => policy)).toEqual(['not-sized']);
    expect(messagesOf(run)[0]).toMatch(/not confirmed.*shop\/by-name \(its target is not known yet\).*shop\/whole/);
    expect(summary(await newStack().preview(program))).toEqual([]);
  });

  test('a component with an unknown input is reported, and its objects are checked at up', async () => {
    const program = (options) => {
      new k8s.yaml.v2.ConfigGroup('text', { yaml: later(options, yaml(deployment([container('40/96Gi')]))) }, options);
      new k8s.yaml.v2.ConfigGroup('known', { objs: [deployment(small, { name: 'api' })] }, options);
      new k8s.helm.v4.Chart('chart', { chart: CHART, values: { cpu: later(options, 6) } }, options);
    };
    const stack = newStack();
    const run = await stack.preview(program);
    expect([run.passed, run.violations.map(({ policy }) => policy)]).toEqual([true, ['not-sized', 'not-sized']]);
    expect(messagesOf(run)).toEqual([
      expect.stringMatching(/^Chart chart is not sized/),
      expect.stringMatching(/^ConfigGroup text is not sized/),
    ]);
    // A refusal inside a component would reject the promises of the program, which runs in this process.
    const deployed = await stack.up(program, { packConfig: { 'large-instance-opt-in': 'advisory' } });
    expect(summary(deployed)).toEqual(['text:shop/web large-instance-opt-in advisory']);
  });

  test('at up, a component with no objects is simply empty', async () => {
    const run = await newStack().up((options) => void new k8s.yaml.v2.ConfigGroup('none', { yaml: '' }, options));
    expect([run.passed, summary(run)]).toEqual([true, []]);
  });
});
