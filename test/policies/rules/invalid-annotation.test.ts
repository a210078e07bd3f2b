import { BURST_LABEL, MEMORY_BURST, OPT_IN, PIN, POD_SIDECARS } from '../../../policies/platforms/cci/keys';
import { container, entryFor, pod } from '../../support/pods';

test.each([
  [{ annotations: { [OPT_IN]: true } }, 'is a boolean, but must be a string. Write it as "true", with the quotes.'],
  [{ annotations: { [OPT_IN]: 'True' } }, 'is "True", but must be "true" or "false".'],
  [{ annotations: { [MEMORY_BURST]: '1' } }, 'must be "true" or "false"'],
  [{ annotations: { [PIN]: 24 } }, 'is a number, but must be a string. Write it in quotes like "2.00_4.0"'],
  [{ labels: { [BURST_LABEL]: false } }, 'Write it as "off", with the quotes.'],
  [{ annotations: { [POD_SIDECARS]: '{"token": hunter2' } }, 'is not valid JSON'],
  [{ annotations: { [POD_SIDECARS]: '{"containers": 1}' } }, 'is a number, but must be a list.'],
])('%j is the only finding, even on a pod past the large-instance threshold', (options, words) => {
  const { findings, flavor } = entryFor(pod([container('33/96Gi')], options));
  expect(findings).toEqual([
    expect.objectContaining({ rule: 'invalid-annotation', message: expect.stringContaining(words) }),
  ]);
  expect(findings[0].message).not.toContain('hunter2');
  expect(flavor).toBeNull();
});
