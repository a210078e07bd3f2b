import { applyMergePatch } from '../../../policies/resize/merge-patch';

const [a, b, c] = ['a', 'b', 'c'].map((name) => ({ name, image: name }));

// Checked against `kubectl patch --local` of kubectl 1.32.
test.each([
  ['an item by its name', [{ name: 'b', image: 'x' }], [a, { name: 'b', image: 'x' }, c]],
  ['a null', [{ name: 'b', image: null }], [a, { name: 'b' }, c]],
  ['a deletion', [{ name: 'b', $patch: 'delete' }], [a, c]],
  ['a replacement', [{ $patch: 'replace' }, b], [b]],
  ['a new item', [{ name: 'd' }], [{ name: 'd' }, a, b, c]],
  ["the patch's own order", [{ name: 'b' }, { name: 'a' }], [b, a, c]],
])('a strategic merge takes %s', (_, containers, expected) => {
  expect(applyMergePatch({ containers: [a, b, c] }, { containers }, true)).toEqual({ containers: expected });
});

test('a plain merge replaces a list', () => {
  expect(applyMergePatch({ containers: [a, b], other: 1 }, { containers: [c] }, false)).toEqual({
    containers: [c],
    other: 1,
  });
});
