import { ApiObject, App, Chart, JsonPatch } from 'cdk8s';
import * as kplus from 'cdk8s-plus-33';
import { loadAll } from 'js-yaml';
import { PodfitAspect } from '../../../packs/cdk8s';
import { evaluate } from '../../../policies';
import { container, deployment } from '../../support/pods';

const RESOURCES = '/spec/template/spec/containers/0/resources';
const generated = (chart) =>
  ApiObject.of(
    new kplus.Deployment(chart, 'api', { containers: ['app', 'log'].map((name) => ({ name, image: name })) }),
  );
const plain = (chart) => new ApiObject(chart, 'api', deployment([container('1/2Gi'), container('1/2Gi')]));
const resultOf = ({ workloads: [{ flavor, findings }] }) => ({
  flavor,
  complaints: findings.filter(({ level }) => level !== 'info').map(({ rule, path }) => `${rule} ${path}`),
});

beforeAll(() => jest.spyOn(console, 'warn').mockImplementation(() => undefined));

test.each([
  ['strings where a generated class wants quantities', generated, { limits: { cpu: '4', memory: '9Gi' } }, 2],
  ['one such string beside a quantity', generated, { requests: { cpu: { value: '2' }, memory: '4Gi' } }, 1],
  ['numbers there', generated, { requests: { cpu: 2 }, limits: { cpu: 4 } }, 2],
  ['strings on a plain object, which takes them', plain, { requests: { cpu: '7', memory: '14Gi' } }, 0],
])('the aspect says what check says of the output: a patch with %s', (_, build, resources, nulls) => {
  const app = new App();
  const aspect = PodfitAspect.attach(app);
  build(new Chart(app, 'shop')).addJsonPatch(JsonPatch.replace(RESOURCES, resources));
  const checked = resultOf(evaluate(loadAll(app.synthYaml())));
  expect(checked.complaints.filter((each) => each.startsWith('ignored-resources'))).toHaveLength(nulls);
  expect(resultOf(aspect.report())).toEqual(checked);
});
