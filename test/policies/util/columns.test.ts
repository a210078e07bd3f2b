import fc from 'fast-check';
import { alignColumns } from '../../../policies/util/columns';

const HEADINGS = ['Workload', 'Flavor', 'Note'];

test('a long name gets a line of its own, and the other rows stay on one', () => {
  const rows = [HEADINGS, ['a'.repeat(40), '1 vCPU / 2 GiB', 'exact'], ['web', '2 vCPU / 4 GiB', 'upgraded']];
  expect(alignColumns(rows, [], 44)).toEqual([
    'Workload            Flavor          Note',
    'a'.repeat(40),
    '                    1 vCPU / 2 GiB  exact',
    'web                 2 vCPU / 4 GiB  upgraded',
  ]);
});

test('a long note is wrapped within its column', () => {
  expect(alignColumns([HEADINGS, ['web', '-', 'refused, resources assumed for istio']], [], 40)).toEqual([
    'Workload  Flavor  Note',
    'web       -       refused, resources',
    '                  assumed for istio',
  ]);
});

test('any table of three columns fits, and loses no character', () => {
  const cell = fc.stringMatching(/^[a-z]{1,150}( [a-z]{1,20}){0,8}$/, { size: 'large' });
  const letters = (texts) => [...texts.join('').replaceAll(' ', '')].sort().join('');
  fc.assert(
    fc.property(
      fc.array(fc.tuple(cell, cell, cell), { maxLength: 6 }),
      fc.integer({ min: 80, max: 140 }),
      (body, width) => {
        const lines = alignColumns([HEADINGS, ...body], [], width);
        expect(lines.filter(({ length }) => length > width)).toEqual([]);
        expect(letters(lines)).toBe(letters([HEADINGS, ...body].flat()));
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});
