import { container, findingsFor, pod } from '../../support/pods';

// Usable memory from page cci_01_1145 of the CCI 2.0 user guide.
test.each([
  [3, 2612],
  [4, 3616],
  [8, 7632],
])('%i GiB leaves %i MiB', (_, usable) => {
  const findings = (mebibytes) => findingsFor('reserved-memory', pod([container(`1/${mebibytes}Mi`)]));
  expect(findings(usable)).toEqual([]);
  expect(findings(usable + 1)).toMatchObject([
    { level: 'info', message: expect.stringContaining(`only ${usable} MiB`) },
  ]);
});

test('2 GiB is all usable', () => {
  expect(findingsFor('reserved-memory', pod([container('1/2Gi')]))).toEqual([]);
});
