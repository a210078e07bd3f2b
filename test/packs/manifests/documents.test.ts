import { readDocuments } from '../../../packs/manifests/documents';
import { decodeText, encodeText } from '../../../packs/manifests/encoding';
import { InputError } from '../../../policies/util/input-error';

const read = (text, isJson = false) => [...readDocuments(text, isJson)];
const values = (text) =>
  read(text).map((document) => (document instanceof InputError ? document.message : document.value));

// Checked against kubectl 1.32.
test.each([
  ['010', 8],
  ['08', 8],
  ['0x10', 16],
  ['-0x1F', -31],
  ['0o17', 15],
  ['0b11', 3],
  ['1_000', 1000],
  ['1e3', 1000],
  ['2_4', 24],
  ['2.0_4', 2.04],
  ['.5', 0.5],
  ['yes', true],
  ['y', true],
  ['off', false],
  ['~', null],
  ['oFF', 'oFF'],
  ['2.00_4.0', '2.00_4.0'],
  ['1:30', '1:30'],
  ['2001-01-01', '2001-01-01'],
  ['1e999', '1e999'],
  ['"010"', '010'],
  ['!!str 1', '1'],
  ['!!int "3"', 3],
  ['!reference 1', '1'],
])('%s is %j, with an anchor or without', (text, expected) => {
  expect(values(`a: ${text}\n---\na: &anchor ${text}`)).toEqual([{ a: expected }, { a: expected }]);
});

test.each([
  ['the last duplicate key', 'a: 1\na: 2', [{ a: 2 }]],
  ['a merge over an earlier key, as in kubectl', 'b: &b {x: 1}\nm:\n  x: 5\n  <<: *b', [{ b: { x: 1 }, m: { x: 1 } }]],
  ['the first of a list of merges', 'm:\n  <<: [{x: 1}, {x: 2, z: 2}]\n  z: 3', [{ m: { x: 1, z: 3 } }]],
  ['a bracket closed too far left', 'a:\n  b: [\n    1,\n  ]\n  c: "x\n  y"', [{ a: { b: [1], c: 'x y' } }]],
  ['empty documents', '---\n# nothing\n---\n\n---\na: 1\n...\n---', [{ a: 1 }]],
  ['a directive', '%YAML 1.1\n---\na: 1', [{ a: 1 }]],
  ['byte-order marks from cat', '\ufeffa: 1\n\ufeff---\nb: 2\n--- # next\n\ufeffc: 3', [{ a: 1 }, { b: 2 }, { c: 3 }]],
  ['dashes inside a block scalar', 'a: |\n  ---\n  b', [{ a: '---\nb\n' }]],
  ['JSON values in a row', '{"a":\t"}\\""}\n{"b": 2}[3]', [{ a: '}"' }, { b: 2 }, [3]]],
  ['YAML in flow style', '--- {a: no}', [{ a: false }]],
  ['a dash alone in brackets', 'a: [sh, -, -c]', [{ a: ['sh', '-', '-c'] }]],
  ['an escaped apostrophe', 'a: "don\\\'t"', [{ a: "don't" }]],
  ['a tab inside brackets', 'a:\n  b: [\n\t1,\t2]', [{ a: { b: [1, 2] } }]],
  ['a comment that touches the separator', 'a: 1\n---#next\nb: 2', [{ a: 1 }, { b: 2 }]],
  ['a colon that ends a word in brackets', 'a: [host:, b]', [{ a: ['host:', 'b'] }]],
  ['keys that kubectl respells', 'on: 1\n0x10: 2\n"on": 3', [{ true: 1, 16: 2, on: 3 }]],
  ['a line separator that ends a comment', 'a: 1 # c\u2028a: 2', [{ a: 2 }]],
  ['what YAML 1.2 allows and kubectl does not', 'a: &x.y [http://h?q, "\\/"]\n\t\n', [{ a: ['http://h?q', '/'] }]],
  ['a key named __proto__', '__proto__: {kind: Pod}\na: 1', [{ a: 1 }]],
])('reads %s', (_, text, expected) => {
  expect(values(text)).toEqual(expected);
});

describe('lines', () => {
  const text = '# comment\nkind: A\n---\nbase: &base\n  cpu: 1\nlist:\n  - a\n  - <<: *base\n    memory: 2\n';

  test.each(['\n', '\r\n', '\r'])('point at the key, through merges, with %j', (newline) => {
    const [first, second] = read(text.replaceAll('\n', newline));
    const paths = [[], ['list', 1, 'memory'], ['list', 1, 'cpu'], ['list', 1, 'absent'], ['list', 0]];
    expect([first.getLine([]), ...paths.map(second.getLine)]).toEqual([2, 4, 9, 5, 8, 7]);
  });

  test('point at the key in JSON', () => {
    const [document] = read(JSON.stringify({ a: ['x"', { b: 1, c: 2 }] }, null, 2), true);
    expect([['a'], ['a', 1], ['a', 1, 'c'], ['a', 9]].map(document.getLine)).toEqual([2, 4, 6, 2]);
  });
});

test.each(
  [
    ['a: 1\n---\nb:\n\tc: hunter2', false, 4, 'tab characters'],
    ['a: 1\nb: [hunter2\n', false, 2, 'not valid YAML'],
    ['a: 1\nb: *hunter2', false, 2, 'An alias names no anchor'],
    ['a: 1\nb: !hunter2!x 1', false, 2, 'no valid tag'],
    ['a: &a [*a]', false, 1, 'An alias is inside the value'],
    ['```yaml\na: 1', false, 1, 'Markdown code fence'],
    ['a: 1\nb:\u00a0hunter2\nc: 3', false, 2, 'no-break space'],
    ['// hunter2\n{}', true, 1, 'it has a comment'],
    ['a: 1\nb: {{ hunter2 }}', false, 2, 'A map stands in place of a key'],
    ['{\n"a": 1,\n"b": @hunter2\n}', true, 3, 'not valid JSON'],
    ['{\n"a": "hunter2"\n"b": 1}', true, 3, 'not valid JSON'],
    ['{\n// hunter2\n"b": 1}', true, 2, 'it has a comment'],
    ['a: 1\nb: \u001b[32mhunter2', false, 2, 'control character'],
    ['a: 1\n<<<<<<< hunter2\nb: 1', false, 2, 'merge conflict'],
    ['a: 1\n{% if hunter2 %}\nb: 1', false, 2, 'part of a template'],
    ['a: 1\nb: "hunter2\\d"', false, 2, 'starts no escape'],
    ['a:\n    b: [hunter2]\n  c: 1', false, 3, 'the indentation matches no line'],
    ['{\n"a": ["hunter2"', true, 2, 'not valid JSON'],
    [`a: ${'['.repeat(300)}`, false, 1, 'deeper than the limit'],
    ['['.repeat(100000), true, 1, 'deeper than the limit'],
  ].map(([text, isJson, line, words]) => ({ text, isJson, line, words })),
)('fault $# gives its line and cause, and none of the text', ({ text, isJson, line, words }) => {
  const error = read(text, isJson).find((each) => each instanceof InputError);
  expect([error.line, error.message]).toEqual([line, expect.stringContaining(words)]);
  expect(error.message).not.toContain('hunter2');
});

test('a .json file may be anything that kubectl takes there', () => {
  expect(read('{\n  a: "b", # why\n  "c": [1,],\n}', true).map(({ value }) => value)).toEqual([{ a: 'b', c: [1] }]);
});

test('a broken document does not hide the next', () => {
  expect(values('a: "\n---\nb: 1').at(-1)).toEqual({ b: 1 });
});

describe('encodings', () => {
  const text = 'kind: Pod # café\r\n';

  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16 from PowerShell', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from('kind: Pod\nnote: caf\xe9 \x93x\x94\n', 'latin1')],
  ])('%s is read, and written back as it was', (_, bytes) => {
    expect(values(decodeText(bytes).text)).toMatchObject([{ kind: 'Pod' }]);
    expect(encodeText(decodeText(bytes))).toEqual(bytes);
  });

  test('UTF-32 is refused by name', () => {
    expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]))).toThrow('UTF-32');
  });
});

describe('an error names its real cause', () => {
  test('nesting that only aliases make too deep', () => {
    const nest = (inner) => `${'['.repeat(150)}${inner}${']'.repeat(150)}`;
    expect(read(`a: &a ${nest(1)}\nb: [*a]`)[0]).not.toBeInstanceOf(InputError);
    expect(read(`a: &a ${nest(1)}\nb: ${nest('*a')}`)).toMatchObject([
      { line: 2, message: expect.stringContaining('deeper') },
    ]);
  });

  test.each([
    ['a: &x 1\n---\nb: *x', /anchor in another document.*allow\. Write/],
    [
      'a: &x 1\n---\nmetadata: {annotations: {postrenderer.helm.sh/postrender-filename: a}}\nb: *x',
      /Helm 4 splits a List/,
    ],
    ['a: &xy 1\n---\nb: *x', /names no anchor/],
    ['a: &x [*x]', /inside the value/],
  ])('the alias in %j', (text, cause) => expect(read(text).at(-1).message).toMatch(cause));

  test.each([
    ['Shift JIS', '{"kind": "Pod",\n "note": "\x95\x5c\x8e\xa6"}', true],
    ['Big5', '{"kind": "Pod",\n "note": "\xa6\xa8\xa5\x5c"}', true],
    ['Shift JIS', 'kind: Pod\nnote: "\x95\x5c"\nspec: {}', false],
  ])('a character of %s that ends in the byte of a backslash', (_, bytes, isJson) => {
    const [error] = read(decodeText(Buffer.from(bytes, 'latin1')).text, isJson);
    expect(error).toMatchObject({ line: 2, message: expect.stringContaining('Save it as UTF-8') });
  });

  test('a bad escape after a Western letter is not blamed on the encoding', () => {
    expect(read('{"note": "caf\xe9\\q"}', true)[0].message).toContain('not valid JSON');
  });
});
