import fc from 'fast-check';
import { evaluate } from '../../../policies';
import { formatFindingBody, formatHeadline, splitFindingText } from '../../../policies/report/finding-text';
import { listAllFindings } from '../../../policies/report/report';
import { RULES } from '../../../policies/rules';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { container, findingsFor, pod } from '../../support/pods';

describe.each(RULES.map((rule) => [rule.id, rule]))('the headline of %s', (id, { headline, example }) => {
  test('is a few words that start with a verb, and is unique', () => {
    expect(headline).toMatch(/^(\w+s|could|would|cannot|may)( \S+){2,7}$/);
    expect(headline.length).toBeLessThanOrEqual(36);
    expect(RULES.filter((rule) => rule.headline === headline)).toHaveLength(1);
  });

  test('names the workload that it is about', () => {
    const finding = listAllFindings(evaluate(example.wrong, example.settings)).find(({ rule }) => rule === id);
    const { namespace, name = '' } = finding.workload ?? {};
    expect(formatHeadline(finding)).toContain(`${namespace ? `${namespace}/` : ''}${name} ${headline}`.trim());
  });
});

test('a custom rule has its description as the headline, also under a built-in name', () => {
  const rules = [{ id: 'flavor-waste', description: 'Ours.' }];
  expect(formatHeadline({ rule: 'flavor-waste', message: 'Pod a is odd.' }, rules)).toBe('Ours.');
});

test('the cause and the suggestions hold every word of the message, and fit the width', () => {
  const wordsOf = (text) => text.toLowerCase().match(/\w+/g);
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      for (const finding of listAllFindings(evaluate(object, given))) {
        const lines = formatFindingBody(finding, '  ', 100);
        expect(wordsOf(lines.join(' '))).toEqual(wordsOf(finding.message));
        expect(lines.filter((line) => line.length > 100 && line.trim().split(' ').length > 2)).toEqual([]);
        expect(lines.filter((line) => line.startsWith('  - '))).toHaveLength(finding.waysOut?.length ?? 0);
      }
    }),
    seeded(200),
  );
});

test('only the suggestion that fix applies is marked, and only in a manifest', () => {
  const [finding] = findingsFor('missing-resources', pod([container()]));
  const marks = (line) => splitFindingText({ ...finding, line }).suggestions.map(({ isMarked }) => isMarked);
  expect([marks(7), marks(undefined)]).toEqual([
    [true, false],
    [false, false],
  ]);
});

test.each([
  ["helm dependency update 'my. Chart' >&2 && helm template 'my. Chart' | podfit check -", ''],
  ['kubectl kustomize . | podfit check -', ' Exempt until 2030-01-01 (Known).'],
  ['podfit check --render .', ''],
  ['podfit check --render ..', ' Its exemption (Old) expired on 2020-01-01.'],
])('the command %s keeps a line of its own', (command, rest) => {
  const lines = formatFindingBody(
    { message: `It is not sized: kubectl drops it. Check it with: ${command}${rest}`, command },
    '',
    60,
  );
  expect(lines).toEqual(
    ['It is not sized: kubectl drops it. Check it with:', `  ${command}`, rest.trim()].filter(Boolean),
  );
});
