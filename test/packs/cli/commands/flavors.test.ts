import { podfit } from '../../../support/cli';

test('it lists the catalog', async () => {
  expect((await podfit('flavors')).stdout).toMatch(/^ +32 {2}32 64 128 256$/m);
  expect((await podfit('flavors --format json')).json().flavors).toHaveLength(100);
});

test.each([
  ['--cpu 6 --memory 15Gi', 0, 'is upgraded to 8 vCPU / 16 GiB (as a pin: "8.00_16.0")'],
  ['--cpu 6000m --memory 15', 0, 'A need of 6 vCPU / 15 GiB'],
  ['--cpu 48 --memory 96Gi', 0, 'is exactly 48 vCPU / 96 GiB'],
  ['--cpu 33 --memory 96Gi', 1, '"true" it gets 48 vCPU / 96 GiB'],
  ['--cpu 33 --memory 96Gi --opt-in', 0, 'is upgraded to 48 vCPU / 96 GiB'],
  ['--cpu 65', 1, 'no flavor covers it'],
  ['--memory 2GB', 2, 'must be a quantity'],
])('%s is exit %i', async (flags, status, words) => {
  const run = await podfit(`flavors ${flags}`);
  expect([run.status, run.stdout + run.stderr]).toEqual([status, expect.stringContaining(words)]);
});
