import fc from 'fast-check';
import { dump, load } from 'js-yaml';
import { editDocument } from '../../../../packs/manifests/editing/edit-document';
import { applySplices } from '../../../../packs/manifests/editing/splices';
import { readDocuments } from '../../../../packs/manifests/documents';
import { withEdits } from '../../../../policies/util/edit';
import { deepCopy, isObject, getValueAt } from '../../../../policies/util/json';
import { configure } from '../../../../policies/settings/config';
import { seeded, settings, workloads } from '../../../support/arbitraries';
import { editsOn } from '../../../support/engine';

const documentOf = (text) => [...readDocuments(text)][0];

/** Returns the edited text, or the reason why the editor declined. */
function applied(text, ...groups) {
  const outcomes = editDocument(text, groups);
  return outcomes.find((outcome) => typeof outcome === 'string') ?? applySplices(text, outcomes.flat());
}

/** Builds edits from dotted paths, which start at `at`. */
const editsAt = (at, values) =>
  Object.entries(values).map(([path, value]) => ({
    path: [...at, ...path.split('.').map((step) => (/^\d+$/.test(step) ? Number(step) : step))],
    value,
  }));

const edit = (text, values) => applied(text, editsAt(['metadata', 'annotations'], values));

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
  ['an empty map', 'metadata:\n  annotations: {}\n', 'metadata:\n  annotations: { k: "v" }\n'],
  ['flow style', 'metadata: { name: x }\n', 'metadata: { name: x, annotations: { k: "v" } }\n'],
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
  ['requests:\n  cpu: 1 # why\n', { 'requests.cpu': '750m' }, 'requests:\n  cpu: 750m # why\n'],
  ['requests:\n  cpu: 750m\n', { 'requests.cpu': '2' }, 'requests:\n  cpu: 2\n'],
  [
    'limits: {cpu: \'1\', memory: "1Gi"}',
    { 'limits.cpu': '2', 'limits.memory': '4Gi' },
    'limits: {cpu: \'2\', memory: "4Gi"}',
  ],
  ['limits:\n  cpu: "1"\n', { 'limits.memory': '1Gi' }, 'limits:\n  cpu: "1"\n  memory: 1Gi\n'],
  ["limits:\n  memory: '1Gi'\n", { 'limits.cpu': '1' }, "limits:\n  memory: '1Gi'\n  cpu: '1'\n"],
  ['limits:\n  cpu:\n', { 'limits.cpu': '010' }, 'limits:\n  cpu: "010"\n'],
  [
    '{"limits": {"cpu": 1, "memory": 9}}',
    { 'limits.cpu': '2', 'limits.memory': '1Gi' },
    '{"limits": {"cpu": 2, "memory": "1Gi"}}',
  ],
  ['{\n  "a": {}\n}', { 'a.limits.cpu': '1' }, '{\n  "a": {\n    "limits": {\n      "cpu": "1"\n    }\n  }\n}'],
  ['labels:\n  a: b\n', { 'labels.a': 'off', 'labels.on': '1' }, 'labels:\n  a: "off"\n  "on": "1"\n'],
  [
    '- name: a\n- name: b\n  resources: {}\n',
    { '0.resources.requests.cpu': '1', '0.resources.requests.memory': '2Gi', '1.resources.limits.cpu': '250m' },
    '- name: a\n  resources:\n    requests:\n      cpu: 1\n      memory: 2Gi\n- name: b\n  resources: { limits: { cpu: 250m } }\n',
  ],
  ['limits:\n  CPU: 1 # why\n  a: b\n', { 'limits.CPU': null, 'limits.cpu': '1' }, 'limits:\n  cpu: 1 # why\n  a: b\n'],
  ['a:\n  k: v\nb: ~\n', { 'a.k': null, 'b.k': 'v' }, 'a: {}\nb:\n  k: "v"\n'],
  ['- a:\n    x: 1\n  b: 2\n  c: 3\n', { '0.a': null, '0.b': null }, '- c: 3\n'],
  [
    'l:\n  - a: 1\n    m:\n      b: 2\n',
    { 'l.0.m.p.k': 'v' },
    'l:\n  - a: 1\n    m:\n      b: 2\n      p:\n        k: "v"\n',
  ],
  ['a: {b: c}', { 'a.b': null, 'a.d': 'e' }, 'a: {d: "e"}'],
  ['d: &d {cpu: 1}\nlimits:\n  <<: *d\n', { 'limits.cpu': '2' }, 'd: &d {cpu: 1}\nlimits:\n  <<: *d\n  cpu: 2\n'],
])('in %j, makes %j as a person would', (before, values, after) => {
  expect(applied(before, editsAt([], values))).toBe(after);
});

test.each([
  [
    'a quantity that an alias refers to',
    'requests: {cpu: &c 1}\nlimits: {cpu: *c}',
    { 'requests.cpu': '2' },
    'its requests are reached',
  ],
  ['a key that is merged in', 'd: &d {cpu: 1}\nlimits: {<<: *d}', { 'limits.cpu': null }, 'its limits are reached'],
  [
    'a key that a later merge overrides',
    'd: &d {cpu: 1}\nlimits: {cpu: 3, <<: *d}',
    { 'limits.cpu': '2' },
    'its limits are reached',
  ],
  ['a removal that takes an anchor along', 'a: {b: &b 1}\nc: *b', { a: null }, 'cannot edit'],
  ['a removal that a block scalar would close over', 'a: |\n  x\nb: 1\n  # why\n', { b: null }, 'cannot edit'],
  ['a path through text', 'a: text', { 'a.b.c': 'd' }, 'cannot edit'],
  ['an item that is not there', 'a: []', { 'a.0.b': 'c' }, 'cannot edit'],
])('declines %s', (_, text, values, reason) => {
  expect(applied(text, editsAt([], values))).toContain(reason);
});

test('a workload that is declined does not hold up the others of its List', () => {
  const groups = [0, 1, 2].map((index) => editsAt(['items', index], { 'm.k': 'v' }));
  const outcomes = editDocument('items:\n- m: &m {}\n- m: *m\n- m: {}\n', groups);
  expect(outcomes.map((outcome) => typeof outcome)).toEqual(['string', 'string', 'object']);
});

test.each([
  ['an alias', 'c: &c {a: b}\nmetadata:\n  annotations: *c\n'],
  ['an anchor in use', 'metadata: &m\n  name: x\nother: *m\n'],
  ['a merge that brings the annotations', 'c: &c {annotations: {a: b}}\nmetadata:\n  <<: *c\n'],
])('never edits through %s', (_, text) => {
  expect(edit(text, { k: 'v' })).toMatch(/anchor that is used elsewhere/);
});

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

test("the output parses to the input plus podfit's annotations, and an addition keeps every character", () => {
  const isWithin = (part, whole) =>
    [...part].reduce((at, character) => (at < 0 ? at : whole.indexOf(character, at) + 1 || -1), 0) >= 0;
  let edited = 0;
  fc.assert(
    fc.property(workloads, settings, styles, fc.constantFrom('\n', '\r\n'), (object, given, write, newline) => {
      const document = documentOf(write(object).replaceAll('\n', newline));
      const edits = editsOn([document.value], configure(given));
      if (edits.length === 0) return;
      edited++;
      const text = applied(document.text, edits);
      expect(documentOf(text).value).toEqual(withEdits(document.value, edits));
      expect(text.split('# note').length).toBe(document.text.split('# note').length);
      if (edits.every(({ path }) => !document.text.includes(path.at(-1))))
        expect(isWithin(document.text, text)).toBe(true);
    }),
    seeded(1200),
  );
  expect(edited).toBeGreaterThan(200);
});

test('any edits to the items of a List read back in another parser, and leave the rest alone', () => {
  const keys = fc.constantFrom('a', 'b', 'requests', 'x.io/y');
  const words = fc.constantFrom('1', '0.5', '250m', 'off', "it's", 'a: b', '');
  const maps = fc.letrec((tie) => ({
    map: fc.dictionary(
      keys,
      fc.oneof({ maxDepth: 3 }, words, fc.constant(null), fc.constant(['two\nlines\n']), tie('map'), tie('map')),
      { noNullPrototype: true },
    ),
  })).map;
  const groups = fc.array(
    fc.record({ path: fc.array(keys, { minLength: 1, maxLength: 3 }), value: fc.option(words, { freq: 2 }) }),
    { maxLength: 4 },
  );
  // In the maps of quantities a number stands for its string.
  const spelt = (value) =>
    JSON.parse(JSON.stringify(value, (_, inner) => (typeof inner === 'number' ? String(inner) : inner)));
  let edited = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(maps, groups), { minLength: 1, maxLength: 3 }), styles, (items, write) => {
      const text = write({ first: 'kept', items: items.map(([item]) => deepCopy(item)), last: 'kept' });
      const before = load(text);
      const due = items.map(([, edits], index) =>
        edits.map(({ path, value }) => ({ path: ['items', index, ...path], value })),
      );
      // Each edit leads through maps, to a scalar or to what it removes.
      const fits = ({ path, value }, state) =>
        path.slice(2, -1).every((_, depth) => isObject(getValueAt(state, path.slice(0, depth + 3)) ?? {})) &&
        (value === null || typeof (getValueAt(state, path) ?? '') === 'string');
      let wanted = before;
      const sound = due.map((edits) =>
        edits.filter((each) => fits(each, before) && fits(each, wanted) && (wanted = withEdits(wanted, [each]))),
      );
      const after = applied(text, ...sound);
      expect(spelt(load(after))).toEqual(wanted);
      expect([after.split('items')[0], after.split('last')[1]]).toEqual([
        text.split('items')[0],
        text.split('last')[1],
      ]);
      if (text.startsWith('{"') || text.startsWith('{\n')) expect(() => JSON.parse(after)).not.toThrow();
      if (after !== text) edited++;
    }),
    seeded(1000),
  );
  expect(edited).toBeGreaterThan(500);
});
