import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { scratch } from '../support/tools';

const SAMPLE = `
const seen: unknown[] = [];
const later: (() => number)[] = [];
const growing = [1, 2];
outer: for (const a of growing) {
  if (a === 1) growing.push(3);
  later.push(() => a);
  for (const [b, , c = 'none'] of [[a, 0], [-a, 0, 'c']] as [number, number, string?][]) {
    if (a === 2) continue outer;
    seen.push(b, c);
  }
}
for (const [key, value] of new Map([['k', 1]])) seen.push(key, value);
for (const letter of 'a😀') seen.push(letter);
const [first] = new Set([7]);
const [head, ...rest] = growing;
console.log(JSON.stringify([seen, later.map((get) => get()), first, head, rest]));
`;

const TRANSFORM = `
import ts from 'typescript';
import { indexArrays } from './scripts/index-arrays.mjs';
const program = ts.createProgram([process.argv[1]], { target: ts.ScriptTarget.ES2022, types: [] });
program.emit(undefined, (_, text) => console.log(text), undefined, false, { before: [indexArrays(program.getTypeChecker())] });
`;

test('the bundles read arrays by index, iterate all else, and give the same result', () => {
  const node = (...args) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  const indexed = node('--input-type=module', '-e', TRANSFORM, join(scratch({ 'a.ts': SAMPLE }), 'a.ts'));
  expect(indexed.match(/ of (new Map|'a)/g)).toEqual(indexed.match(/ of (new Map|'a|\S)/g));
  expect(indexed).toContain('{ 0: b, 2: c');
  expect(JSON.parse(node('-e', indexed))).toEqual([
    [1, 'none', -1, 'c', 3, 'none', -3, 'c', 'k', 1, 'a', '😀'],
    [1, 2, 3],
    7,
    1,
    [2, 3],
  ]);
});
