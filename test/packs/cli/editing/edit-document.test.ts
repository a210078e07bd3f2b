import fc from 'fast-check';
import { dump } from 'js-yaml';
import { editDocument } from '../../../../packs/cli/editing/edit-document';
import { readDocuments } from '../../../../packs/cli/input/documents';
import { withEdits } from '../../../../policies/basics/edit';
import { configure } from '../../../../policies/settings/config';
import { seeded, settings, workloads } from '../../../support/arbitraries';
import { editsOn } from '../../../support/engine';

const documentOf = (text) => [...readDocuments(text)][0];

function edit(text, values, at = []) {
  const group = Object.entries(values).map(([key, value]) => ({
    path: [...at, 'metadata', 'annotations', key],
    value,
  }));
  const { text: edited, declined } = editDocument(documentOf(text), [group]);
  return declined.get(group) ?? edited;
}

test.each([
  [
    'an entry',
    'metadata:\n  annotations:\n    a: b # why\n\n  # next\n  name: x\n',
    'metadata:\n  annotations:\n    a: b # why\n    k: "v"\n\n  # next\n  name: x\n',
  ],
  [
    'annotations',
    'metadata:\n    name: x\nspec: 1',
    'metadata:\n    name: x\n    annotations:\n        k: "v"\nspec: 1',
  ],
  ['metadata, with no last line end', 'spec: 1', 'spec: 1\nmetadata:\n  annotations:\n    k: "v"'],
  [
    'beside a comment with no space before it',
    'args: ["a"]#c\nmetadata:\n  name: "x"#d\n',
    'args: ["a"]#c\nmetadata:\n  name: "x"#d\n  annotations:\n    k: "v"\n',
  ],
  ['CRLF', 'metadata:\r\n  name: x\r\n', 'metadata:\r\n  name: x\r\n  annotations:\r\n    k: "v"\r\n'],
  [
    'an empty value',
    'metadata:\n  annotations: # none\n  name: x\n',
    'metadata:\n  annotations: # none\n    k: "v"\n  name: x\n',
  ],
  ['null', 'metadata: null\nspec: 1\n', 'metadata:\n  annotations:\n    k: "v"\nspec: 1\n'],
  ['an empty map', 'metadata:\n  annotations: {}\n', 'metadata:\n  annotations: {"k": "v"}\n'],
  ['flow style', 'metadata: { name: x }\n', 'metadata: { name: x, "annotations": {"k": "v"} }\n'],
  [
    'after a block scalar',
    'metadata:\n  annotations:\n    a: |+\n      b\n\nspec: 1\n',
    'metadata:\n  annotations:\n    a: |+\n      b\n\n    k: "v"\nspec: 1\n',
  ],
  [
    'a value in its own quotes',
    "metadata:\n  annotations:\n    k: 'old' # why\n",
    "metadata:\n  annotations:\n    k: 'v' # why\n",
  ],
  [
    'JSON',
    '{\n\t"metadata": {\n\t\t"name": "x"\n\t}\n}',
    '{\n\t"metadata": {\n\t\t"name": "x",\n\t\t"annotations": {\n\t\t\t"k": "v"\n\t\t}\n\t}\n}',
  ],
  [
    'beside a merge',
    'c: &c {a: b}\nmetadata:\n  annotations:\n    <<: *c\n',
    'c: &c {a: b}\nmetadata:\n  annotations:\n    <<: *c\n    k: "v"\n',
  ],
  [
    'under an anchor that nothing uses',
    'metadata: &m\n  name: x\n',
    'metadata: &m\n  name: x\n  annotations:\n    k: "v"\n',
  ],
  [
    'beside a bracket closed too far left',
    'metadata:\n  name: x\nspec:\n  args: [\n    a,\n  ]\n',
    'metadata:\n  name: x\n  annotations:\n    k: "v"\nspec:\n  args: [\n    a,\n  ]\n',
  ],
  [
    'after a bracket closed too far left',
    'spec:\n  args: [\n    a,\n  ]\nmetadata:\n  name: x\n',
    'spec:\n  args: [\n    a,\n  ]\nmetadata:\n  name: x\n  annotations:\n    k: "v"\n',
  ],
])('sets %s', (_, before, after) => {
  expect(edit(before, { k: 'v' })).toBe(after);
});

test.each([
  ['metadata:\n  annotations:\n    k: v\n    a: b\n', 'metadata:\n  annotations:\n    a: b\n'],
  ['metadata:\n  annotations: # ours\n    k: v\nspec: 1\n', 'metadata:\n  annotations: {} # ours\nspec: 1\n'],
  ['metadata:\n  annotations:\n    k: v # why\n    a: b\n', 'metadata:\n  annotations:\n    # why\n    a: b\n'],
  ['metadata:\n  annotations:\n    k: v # why\n', 'metadata:\n  annotations: {}\n    # why\n'],
  ['metadata:\n  annotations: {k: v, # why\n    a: b}\n', 'metadata:\n  annotations: { # why\n    a: b}\n'],
  ['metadata:\n  annotations: {a: b, # why\n    k: v}\n', 'metadata:\n  annotations: {a: b, # why\n    }\n'],
  ['{"metadata": {"annotations": {"a": "b", "k": "v"}}}', '{"metadata": {"annotations": {"a": "b"}}}'],
  ['{"metadata": {"annotations": {"k": "v", "a": "b"}}}', '{"metadata": {"annotations": {"a": "b"}}}'],
])('removes from %j', (before, after) => {
  expect(edit(before, { k: null })).toBe(after);
});

test.each([
  ['an alias', 'c: &c {a: b}\nmetadata:\n  annotations: *c\n'],
  ['an anchor in use', 'metadata: &m\n  name: x\nother: *m\n'],
  ['a merge that brings the annotations', 'c: &c {annotations: {a: b}}\nmetadata:\n  <<: *c\n'],
])('never edits through %s', (_, text) => {
  expect(edit(text, { k: 'v' })).toMatch(/anchor that is used elsewhere/);
});

test("the output parses to the input plus podfit's annotations, and an addition keeps every character", () => {
  const options = fc.record({
    indent: fc.constantFrom(2, 4),
    seqNoIndent: fc.boolean(),
    flowLevel: fc.integer({ min: -1, max: 5 }),
  });
  const styles = fc.oneof(
    options.map((given) => (object) => dump(object, { ...given, lineWidth: -1 })),
    options.map(
      (given) => (object) => dump(object, { ...given, flowLevel: -1, lineWidth: -1 }).replaceAll('\n', ' # note\n\n'),
    ),
    fc.constantFrom(0, 2, '\t').map((indent) => (object) => JSON.stringify(object, null, indent)),
  );
  const isWithin = (part, whole) =>
    [...part].reduce((at, character) => (at < 0 ? at : whole.indexOf(character, at) + 1 || -1), 0) >= 0;
  let edited = 0;
  fc.assert(
    fc.property(workloads, settings, styles, fc.constantFrom('\n', '\r\n'), (object, given, write, newline) => {
      const document = documentOf(write(object).replaceAll('\n', newline));
      const edits = editsOn([document.value], configure(given));
      if (edits.length === 0) return;
      edited++;
      const { text, declined } = editDocument(document, [edits]);
      expect([documentOf(text).value, declined.size]).toEqual([withEdits(document.value, edits), 0]);
      expect(text.split('# note').length).toBe(document.text.split('# note').length);
      if (edits.every(({ path }) => !document.text.includes(path.at(-1))))
        expect(isWithin(document.text, text)).toBe(true);
    }),
    seeded(1200),
  );
  expect(edited).toBeGreaterThan(200);
});
