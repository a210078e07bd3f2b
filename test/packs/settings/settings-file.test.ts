import { join } from 'node:path';
import { loadSettings } from '../../../packs/settings/settings-file';
import { scratch } from '../../support/tools';

const load = (content) => loadSettings(join(scratch({ 'podfit.yaml': content }), 'podfit.yaml'));
const exempting = (reason) => `exemptions:\n  - rule: budget\n    workload: a/b\n    reason: ${reason}\n`;
const bytes = (text) => Buffer.from(text, 'latin1');

describe('in a code page', () => {
  const foreign = [
    ['GBK', '\xd1\xb5\xc1\xb7 GPU'],
    ['Shift JIS', '\x83\x65\x83\x58\x83\x67'],
    ['Shift JIS, with a backslash for a second byte', '"\x95\x5c"'],
    ['CP1251', '\xf2\xe5\xf1\xf2'],
    ['CP1250', 'b\xb3\xb9d'],
  ];

  test.each(foreign)('a value in %s is refused, with the encoding as the cause', (_, reason) => {
    expect(() => load(bytes(exempting(reason)))).toThrow(
      /podfit\.yaml:4: The encoding is not UTF-8.*Save the file as UTF-8/,
    );
  });

  test.each(foreign)('a comment in %s does no harm', (_, comment) => {
    expect(load(bytes(`# ${comment}\nmaxContainers: 4 # ${comment}\n`))).toEqual({ maxContainers: 4 });
  });

  test('Western text is read as Windows-1252', () => {
    const { exemptions } = load(bytes(exempting('\x93\xc9t\xe9\x94 \xe0 Z\xfcrich \x96 Gr\xf6\xdfe 5 \x80')));
    expect(exemptions[0].reason).toBe('“Été” à Zürich – Größe 5 €');
  });
});

test.each([
  'maxFlavor:\n\u00a0\u00a0namespaces:\n\u00a0\u00a0\u00a0\u00a0shop:\u00a0{\u00a0cpu:\u00a04\u00a0}\n',
  'maxFlavor:\n  namespaces:\n    \u00a0shop: { cpu: 4 }\n',
  'maxFlavor:\n  namespaces:\n    shop:\u3000{ cpu: 4 }\n',
])('a no-break or full-width space is a space: %j', (text) => {
  expect(load(text)).toEqual({ maxFlavor: { namespaces: { shop: { cpu: 4 } } } });
});

test('but a reason keeps its own', () => {
  expect(load(exempting('ticket\u00a0#12')).exemptions[0].reason).toBe('ticket\u00a0#12');
});

test.each([
  ['```yaml\napply: pin\n```\n', 1],
  ['apply: pin\n```\n', 2],
])('a code fence is named: %j', (text, line) => {
  expect(() => load(text)).toThrow(`podfit.yaml:${line}: This is not valid YAML: the line is a Markdown code fence`);
});
