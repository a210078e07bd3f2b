import { join } from 'node:path';
import { loadSettings } from '../../../packs/settings/settings-file';
import { blockIn } from '../../support/manual';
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

test('the dialect is YAML 1.2 with merge keys', () => {
  const text = [
    'rules: { flavor-waste: off }',
    'maxFlavor: { namespaces: { a: &small { cpu: 2, memoryGiB: 4 }, b: { <<: *small, cpu: 4 } } }',
    `${exempting('no')}    expires: 2027-03-31`,
  ];
  expect(load(text.join('\n'))).toEqual({
    rules: { 'flavor-waste': 'off' },
    maxFlavor: { namespaces: { a: { cpu: 2, memoryGiB: 4 }, b: { cpu: 4, memoryGiB: 4 } } },
    exemptions: [{ rule: 'budget', workload: 'a/b', reason: 'no', expires: '2027-03-31' }],
  });
  expect(() => load('apply: pin\napply: off')).toThrow('podfit.yaml:2: duplicated mapping key');
});

describe.each([
  ['an unindented comment inside braces', 'maxFlavor: {\n  memoryGiB: 8\n# memoryGiB: 4\n  }\n', 5],
  ['an indented ---', '  ---\napply: pin\n', 3],
  ['a tab after a block scalar', `${exempting('|')}      Training\n\t\n`, 7],
  ['an empty document before the settings', '---\n---\napply: pin\n', 4],
  ['carriage returns for line breaks', 'apply: pin\r\r', 3],
])('a file with %s', (_, text, line) => {
  test('is read', () => {
    expect(load(`${text}maxContainers: 4`).maxContainers).toBe(4);
  });

  test('has the right line in an error', () => {
    expect(() => load(`${text}maxContainers: many`)).toThrow(`podfit.yaml:${line}: The setting maxContainers`);
  });
});

test.each([
  ['a nested key', 'apply: pin\nmaxFlavor:\n  namespaces:\n    2027:\n      cpu: many', 5],
  ['a key in a list', `${exempting('x')}  - rule: budget\n    workload: a/c\n    reason: x\n    expires: soon`, 8],
  ['the list item that lacks a key', `${exempting('x')}  - rule: budget\n    reason: x`, 5],
])('an error has the line of %s', (_, text, line) => {
  expect(() => load(text)).toThrow(`podfit.yaml:${line}: `);
});

test('without the package yaml, as in an older generated pack, only the line of an error is missing', () => {
  jest.isolateModules(() => {
    jest.doMock('yaml', () => {
      throw Object.assign(new Error('Cannot find module'), { code: 'MODULE_NOT_FOUND' });
    });
    const { loadSettings: loadWithoutYaml } = jest.requireActual('../../../packs/settings/settings-file');
    const read = (text) => loadWithoutYaml(join(scratch({ 'podfit.yaml': text }), 'podfit.yaml'));
    expect(read('apply: pin')).toEqual({ apply: 'pin' });
    expect(() => read('apply: always')).toThrow('podfit.yaml: The setting apply');
  });
  jest.dontMock('yaml');
});

test('the whole file in the manual is valid', () => {
  const folder = scratch({ 'podfit.yaml': blockIn('reference/settings.md', 'platform: cci') });
  expect(loadSettings(join(folder, 'podfit.yaml')).maxFlavor).toEqual({ cpu: 16, memoryGiB: 64 });
});
