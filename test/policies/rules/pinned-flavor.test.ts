import { PIN } from '../../../policies/platforms/cci/keys';
import { PINNED } from '../../../policies/platforms/pin';
import { container, entryFor, pod } from '../../support/pods';

test.each([
  [{ [PIN]: '4 x 8' }, 'is not in the form "2.00_4.0"'],
  [{ [PIN]: '' }, 'is not in the form'],
  [{ [PIN]: '3.00_6.0' }, 'is not a listed flavor, so CCI refuses it. Change the pin to "4.00_6.0".'],
  [{ [PIN]: '4.0000000000000000001_8.0' }, 'is not a listed flavor'],
  [{ [PIN]: '2.00_8.0' }, 'needs 3 vCPU / 6 GiB (requests: app-0 3), but is pinned to 2 vCPU / 8 GiB'],
  [{ [PIN]: '2.00_8.0', [PINNED]: '2.00_8.0' }, 'Run podfit fix to refresh the pin.'],
])('%j is refused', (annotations, words) => {
  const { findings, flavor } = entryFor(pod([container('3/6Gi')], { annotations }));
  expect(findings.filter(({ level }) => level !== 'info')).toEqual([
    {
      rule: 'pinned-flavor',
      level: 'error',
      path: `metadata.annotations["${PIN}"]`,
      message: expect.stringContaining(words),
      waysOut: expect.arrayContaining([expect.objectContaining({ edits: expect.any(Array) })]),
    },
  ]);
  expect(flavor).toBeNull();
});
