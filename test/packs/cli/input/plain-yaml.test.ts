import fc from 'fast-check';
import { dump } from 'js-yaml';
import { readYaml } from '../../../../packs/cli/input/documents';
import { readPlainYaml } from '../../../../packs/cli/input/plain-yaml';
import { seeded, workloads } from '../../../support/arbitraries';

const pathsIn = (node, path = []) => [
  path,
  [...path, 'absent'],
  ...Object.entries(typeof node === 'object' && node !== null ? node : {}).flatMap(([key, child]) =>
    pathsIn(child, [...path, Array.isArray(node) ? Number(key) : key]),
  ),
];

/** Whether the short cut took the text. Where it did, the parser must agree on every value and line. */
function agreesWithParser(text) {
  const plain = readPlainYaml(text, 0, 3);
  if (plain === undefined) return false;
  const [parsed, ...others] = readYaml(text, 0, 3, { nodes: 0 });
  const linesIn = (document) => pathsIn(parsed.value).map((path) => document.lineOf(path));
  expect([plain.value, linesIn(plain), others]).toEqual([parsed.value, linesIn(parsed), []]);
  return true;
}

test('it takes manifests as tools write them, and reads them as the parser does', () => {
  const styles = fc.record({
    indent: fc.constantFrom(2, 4),
    seqNoIndent: fc.boolean(),
    quoteStyle: fc.constantFrom('single', 'double'),
  });
  fc.assert(
    fc.property(workloads, styles, fc.constantFrom('\n', '\r\n'), (object, style, newline) => {
      const text = dump(object, { ...style, lineWidth: -1 }).replace(/^( *)-\n +/gm, (_, indent) => `${indent}-   `);
      expect(agreesWithParser(text.replaceAll('\n', newline))).toBe(true);
    }),
    seeded(200),
  );
});

test('whatever it takes of odd and broken lines, it reads as the parser does', () => {
  const atoms = [
    'a',
    'b c',
    '1',
    '0x1F',
    'no',
    '~',
    '-x',
    '"q"',
    "'q'",
    '#',
    ' #c',
    ':',
    ': ',
    ' ',
    ',',
    '{',
    '}',
    '[',
    ']',
    '-',
    '"',
    "'",
    '...',
    '|',
    '&',
    '*',
    '\\',
    '\t',
    'k: v',
  ];
  const value = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.constantFrom(
        '',
        '',
        '',
        'a',
        '1',
        '"q"',
        '{}',
        '[]',
        '{a: 1, b: "x,y"}',
        '[a, 2,]',
        'a # c',
        '# c',
      ),
    },
    { weight: 2, arbitrary: fc.array(fc.constantFrom(...atoms), { maxLength: 4 }).map((parts) => parts.join('')) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(fc.constantFrom('{}', '[]'), fc.array(fc.constantFrom(...atoms), { maxLength: 4 }))
        .map(([[a, b], parts]) => a + parts.join('') + b),
    },
  );
  const line = fc.tuple(
    fc.constantFrom('', '', '', ' ', '  ', '  ', '    '),
    fc.constantFrom('', '', '', '- ', '-  '),
    fc.constantFrom('a: ', 'b: ', 'c: ', 'a:', ''),
    value,
  );
  let taken = 0;
  fc.assert(
    fc.property(fc.array(line, { maxLength: 4 }), fc.constantFrom('', '\n'), (lines, end) => {
      if (agreesWithParser(['root:', ...lines.map((parts) => parts.join(''))].join('\n') + end)) taken++;
    }),
    seeded(10000),
  );
  expect(taken).toBeGreaterThan(2000);
});
