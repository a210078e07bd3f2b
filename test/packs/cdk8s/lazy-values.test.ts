import { ApiObject, App, Chart, Lazy, Testing } from 'cdk8s';
import { loadAll } from 'js-yaml';
import { PodfitAspect } from '../../../packs/cdk8s';
import { SIZE } from '../../../policies/platforms/cci/keys';
import { container, pod, podAnnotations } from '../../support/pods';

const configMap = (data) => ({ apiVersion: 'v1', kind: 'ConfigMap', data });
const copyOf = (chart) => Lazy.any({ produce: () => JSON.stringify(chart.toJson()) });

/** `front` holds a copy of `middle`, which holds one of `back`. */
function chained(attach, last) {
  const app = new App();
  const [front, middle, back] = ['front', 'middle', 'back'].map((name) => new Chart(app, name));
  new ApiObject(front, 'copy', configMap({ text: copyOf(middle) }));
  new ApiObject(middle, 'copy', configMap({ text: copyOf(back) }));
  new ApiObject(back, 'last', last);
  const aspects = attach(app).map((scope) => PodfitAspect.attach(scope));
  return { app, front, aspects };
}

describe.each([
  ['the app', (app) => [app]],
  ['each chart', (app) => app.node.children],
])('a lazy value that renders another chart, with an aspect on %s', (_, attach) => {
  test.each([
    ['Testing.synth', ({ front }) => Testing.synth(front)],
    ['synthYaml', ({ app }) => app.synthYaml()],
  ])('renders under %s as it does without the aspect', (_, render) => {
    const exact = pod([container('2/4Gi')]);
    expect(render(chained(attach, exact))).toEqual(render(chained(() => [], exact)));
  });

  test('sees that chart as it is written, with its flavor', () => {
    const [front, , written] = loadAll(chained(attach, pod([container('6/14Gi')])).app.synthYaml());
    expect(podAnnotations(written)[SIZE]).toBe('8.00_16.0');
    expect(JSON.parse(JSON.parse(front.data.text)[0].data.text)).toEqual([written]);
  });

  test('a refusal in that chart is reported once, and not against the object that renders it', () => {
    const { front, aspects } = chained(attach, pod([container('40/96Gi')]));
    expect(() => Testing.synth(front)).toThrow(
      /^Validation failed.*\n.*back\/last: .*\(large-instance-opt-in\)(\n {4}.*)+$/,
    );
    expect(aspects.flatMap((aspect) => aspect.report().errors)).toEqual([]);
  });
});
