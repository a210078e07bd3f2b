import fc from 'fast-check';

const pick = (...options) => fc.constantFrom(...options);
const joined = (arbitrary, maxLength, between = '') =>
  fc.array(arbitrary, { maxLength }).map((parts) => parts.join(between));
const words = (text) => text.split(' ');

const SCALARS = [
  ...words(
    'a b 1 010 08 0x1F 0o17 0b11 1_000 1e3 .5 ._5 -.5 +1 2.0_4 1:30 2001-01-01 yes off ~ null 500m é 字 - -x ?x :x',
  ),
  ...words('a: a:b a#b a?b a,b a] http://h/p?q=1 $(X) ${X} <<x = *p *q 0x 1. -0 0b-1 1__0 _1 0X1f 1E3 y'),
  ...[
    'b c',
    'b  c',
    'b\tc',
    'b\n      c',
    'b\n\n      c',
    'b\n c',
    'b\nc',
    'b\n      - c',
    'b\n      "c',
    '',
    '',
    'a\u00a0b',
  ],
  ...[
    '"q"',
    '""',
    '"it\\\'s"',
    '"\\\\\'"',
    '"\\x41\\u00e9\\U0001F600\\_\\0"',
    '"a\\/b"',
    '"\\d"',
    '"a\tb"',
    '"a # b: c"',
  ],
  ...[
    '"a\nb"',
    '"a \n\n   b "',
    '"a\\\n   b"',
    '"a\\\n\n b"',
    '"a\n\tb"',
    "'q'",
    "'it''s'",
    "'a\nb'",
    "'\\'",
    "'a\n\n  b'",
  ],
];
const KEYS = [
  ...words('a b c d a b c d on 1 0x10 a.b/c a:b -a ?a << << é "q" \'q\' "<<" "a\\tb" *p'),
  'a b',
  'a ',
  '&q k',
  '!!str 2',
  '"q" ',
];
const PROPERTIES = [
  ...Array(20).fill(''),
  '&p ',
  '&q ',
  '&p\t',
  '!!str ',
  '!!int ',
  '!!float ',
  '!x ',
  '! ',
  '&q !x ',
  '!!str &p ',
  '!a,b ',
];
const LINE_ENDS = [
  ...Array(14).fill('\n'),
  ' \n',
  '\t\n',
  ' # c\n',
  '#c\n',
  '\n\n',
  '\n# c\n',
  '\n      # c\n',
  '\n    \n',
  '\n\t\n',
];
const GAPS = [...Array(8).fill(' '), '', '', '\t', '\n', '\n\t', '\n      ', ' # c\n', '#c\n'];
const MARKS = [...'-?:,[]{}#&*!|>\'"%@` \t\n\\', '- ', ': ', '? ', '\n ', '\n...\n', '\x85'];

const flow = fc.memo((depth) => {
  const scalar = fc.tuple(pick(...PROPERTIES), pick(...SCALARS)).map((parts) => parts.join(''));
  if (depth <= 1) return scalar;
  const spaced = (...parts) => fc.tuple(pick(...GAPS), ...parts, pick('', '', ...GAPS)).map((each) => each.join(''));
  const pair = spaced(
    pick('', '', '', '', '', '', '? ', '?'),
    pick(...KEYS),
    pick(': ', ': ', ': ', ':', ':\n', ' : '),
    flow(),
  );
  const bracketed = (open, item, close) =>
    fc.tuple(joined(item, 3, ','), pick('', '', '', ',')).map((parts) => open + parts.join('') + close);
  return fc.oneof(
    { weight: 3, arbitrary: scalar },
    { weight: 1, arbitrary: bracketed('[', fc.oneof(spaced(flow()), spaced(flow()), pair), ']') },
    { weight: 1, arbitrary: bracketed('{', fc.oneof(pair, pair, pair, spaced(pick(...KEYS))), '}') },
  );
});

/** What follows a colon or a dash, as a function of the indentation around it. */
const block = fc.memo((depth) => {
  const inline = fc
    .tuple(pick(' ', ' ', ' ', ' ', '  ', '\t', '\n        '), flow(3), pick(...LINE_ENDS))
    .map((parts) => () => parts.join(''));
  const text = fc
    .tuple(
      pick(' ', ' ', ' ', ' &p ', '\n'),
      pick('|', '>', '|-', '>-', '|+', '>+', '|2', '>1-', '|+2'),
      pick(...LINE_ENDS),
      fc.array(pick('  a', '  b c', '  a ', '    d', '', '', ' ', '     ', '  # e', '  \tf', '  - g: h', ' i'), {
        maxLength: 4,
      }),
    )
    .map(([gap, header, end, lines]) => (indent) => {
      const body = lines.map((line) => `${line && indent + line}\n`).join('');
      return gap.replace('\n', `\n${indent}`) + header + end + body;
    });
  if (depth <= 1) return fc.oneof(inline, inline, inline, text);
  const lead = fc.oneof(
    { weight: 12, arbitrary: pick(...KEYS).map((key) => () => `${key}:`) },
    { weight: 1, arbitrary: pick(...KEYS).map((key) => (indent) => `? ${key}\n${indent}:`) },
  );
  const collection = (leads) =>
    fc
      .tuple(
        pick(...PROPERTIES),
        pick(...LINE_ENDS, ' ', ' ', ' '),
        pick('  ', '  ', '  ', '  ', ' ', '    ', ''),
        fc.array(fc.tuple(leads, block()), { minLength: 1, maxLength: 3 }),
      )
      .map(([property, end, step, entries]) => (outer) => {
        const indent = outer + step;
        const lines = entries.map(([start, value]) => start(indent) + value(indent)).join(indent);
        return end === ' ' ? ` ${lines}` : ` ${property}${end}${indent}${lines}`;
      });
  return fc.oneof(inline, inline, text, collection(lead), collection(lead), collection(fc.constant(() => '-')));
});

const slips = fc.array(fc.tuple(fc.nat(), pick(0, 0, 1), pick('', ...MARKS)), { maxLength: 2 });

/** A ConfigMap whose field `x` is written in every way that YAML allows, and in many that it does not. */
export const oddManifests = fc
  .tuple(
    block(4),
    fc.oneof(fc.constant([]), fc.constant([]), slips),
    pick('\n', '\n', '\n', '\r\n'),
    pick('', '', '', '---\n', '# c\n---#c\n', '\ufeff', '# c\n--- \t\n'),
    pick('', '', 'z: 1', 'z: 1\n', '...\n', '---# c\n', '---\u00a0\n'),
  )
  .map(([write, changes, newline, before, after]) => (name) => {
    const body = changes.reduce((text, [place, cut, mark]) => {
      const at = place % text.length;
      return text.slice(0, at) + mark + text.slice(at + cut);
    }, write(''));
    const head = `apiVersion: v1\nkind: ConfigMap\nmetadata: {name: ${name}}\np: &p {a: 1, m: 2}\nq: &q k\n`;
    return `${before}${head}x:${body}${after}`.replaceAll('\n', newline);
  });
