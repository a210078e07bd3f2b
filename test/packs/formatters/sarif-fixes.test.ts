import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { sarifFaults } from '../../support/sarif';
import { scratch } from '../../support/tools';

const objects = [
  deployment([container('2100m/4Gi')], { name: 'wasteful', annotations: { owner: 'Zoë 🚀' } }),
  deployment([container('33/96Gi')], { name: 'large' }),
  deployment([container()], { name: 'bare' }),
];
const list = { apiVersion: 'v1', kind: 'List', items: objects };

/** In SARIF each region refers to the original text, and a byte-order mark takes no column. */
function applyReplacements(text, replacements) {
  const starts = [text.startsWith('\ufeff') ? 1 : 0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  return replacements.reduceRight((result, { deletedRegion: region, insertedContent }) => {
    const [start, end] = [
      starts[region.startLine - 1] + region.startColumn - 1,
      starts[region.endLine - 1] + region.endColumn - 1,
    ];
    return result.slice(0, start) + (insertedContent?.text ?? '') + result.slice(end);
  }, text);
}

const sarifOf = async (cwd, rest = '.', input) => (await podfit(`check ${rest} --format sarif`, { cwd, input })).json();
const errorsAndWarnings = (log) => log.runs[0].results.filter(({ level }) => level !== 'note');

test.each([
  ['a stream', 'a.yaml', yaml(...objects)],
  ['a List with a byte-order mark and CRLF', 'a.yaml', `\ufeff${yaml(list).replaceAll('\n', '\r\n')}`],
  ['JSON in one line', 'a.json', `\ufeff${JSON.stringify(list)}`],
])('in %s, each fix clears its own result and no other', async (_, name, text) => {
  const cwd = scratch({ [name]: text });
  const log = await sarifOf(cwd);
  expect(sarifFaults(log)).toEqual([]);
  const rules = ['flavor-waste', 'large-instance-opt-in', 'missing-resources'];
  expect(errorsAndWarnings(log).map(({ ruleId }) => ruleId)).toEqual(rules);
  expect(JSON.stringify(errorsAndWarnings(log).map(({ fixes }) => fixes))).not.toContain('greater-than-32');
  for (const { ruleId, fixes } of errorsAndWarnings(log)) {
    const [{ artifactLocation, replacements }] = fixes[0].artifactChanges;
    writeFileSync(join(cwd, artifactLocation.uri), applyReplacements(text, replacements));
    expect(errorsAndWarnings(await sarifOf(cwd)).map((result) => result.ruleId)).toEqual(
      rules.filter((id) => id !== ruleId),
    );
  }
});

const [wasteful] = objects;
test.each([
  ['a shared anchor', `${yaml(wasteful).replace('requests:', 'requests: &r')}other: *r\n`],
  ['SOPS', `${yaml(wasteful)}sops: { mac: x }\n`],
  ['lone carriage returns', yaml(wasteful).replaceAll('\n', '\r')],
  ['twins in one line', JSON.stringify([wasteful, deployment([container('4100m/8Gi')], { name: 'wasteful' })])],
])('with %s the result is reported without a fix', async (_, text) => {
  expect(errorsAndWarnings(await sarifOf(scratch({ 'a.yaml': text })))[0]).toEqual(
    expect.not.objectContaining({ fixes: expect.anything() }),
  );
});

test('a result from standard input has no fix', async () => {
  expect(errorsAndWarnings(await sarifOf(scratch(), '-', yaml(wasteful))).map(({ fixes }) => fixes)).toEqual([
    undefined,
  ]);
});
