import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';

const manifest = yaml(deployment([container('750m/1Gi')]));
const line = manifest.slice(0, manifest.indexOf('750m')).split('\n').length;

test.each([
  ['{{ x }}', '{{ x }}'],
  ['{{cores}}m', '{{cores}}'],
  ['{{ .Values.cpu }}', '{{ .Values.cpu }}'],
  ['{{ lookup "hunter2" | int }}', '{{ lookup … | int }}'],
])('a quantity of %s without quotes is named, at its line, with no string in it', async (written, named) => {
  const run = await podfit('check - --format json', {
    input: `kind: ConfigMap\n---\n${manifest.replace('750m', written)}`,
  });
  expect([run.status, run.json().findings]).toMatchObject([
    0,
    [{ rule: 'not-sized', line: line + 2, message: expect.stringContaining(`template, at ${named}.`) }],
  ]);
});
