import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate } from '../../../policies';
import { listAllFindings } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { ROOT } from '../../../scripts/engine';
import { generatedFiles } from '../../../scripts/generated';

describe.each(RULES)('$id', ({ id, level, example }) => {
  const findingsOn = (object) => listAllFindings(evaluate(object, example.settings));

  test('reports its wrong example', () => {
    expect(findingsOn(example.wrong).filter(({ rule }) => rule === id)).toEqual([expect.objectContaining({ level })]);
  });

  test('passes its right example, as do the other rules', () => {
    expect(findingsOn(example.right).filter((finding) => finding.rule === id || finding.level !== 'info')).toEqual([]);
  });

  test('has a test of its own', () => {
    expect(existsSync(join(__dirname, `${id}.test.ts`))).toBe(true);
  });
});

test.each(Object.entries(generatedFiles()))('%s is as `npm run generate` writes it', (file, content) => {
  expect(readFileSync(join(ROOT, file), 'utf8')).toBe(content);
});
