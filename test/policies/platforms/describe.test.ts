import { parseQuantity } from '../../../policies/kubernetes/quantity';
import { describeAmounts } from '../../../policies/platforms/describe';
import { toJsonAmounts } from '../../../policies/report/workload-row';
import { describeJsonAmounts } from '../../../policies/report/table';

test.each([
  ['1.2Gi', '1228.8 MiB'],
  ['0.1Gi', '102.4 MiB'],
  ['1288490190', '1228.9 MiB'],
  ['1073741825', '1024.1 MiB'],
  ['1073741823500m', '1 GiB'],
  ['300Mi', '300 MiB'],
  ['100M', '95.4 MiB'],
  ['1m', '0.1 MiB'],
  ['0', '0 GiB'],
])('%s is %s in a message and in the table', (memory, words) => {
  const amounts = { cpu: 1000n, memory: parseQuantity(memory) };
  expect([describeAmounts(amounts), describeJsonAmounts(toJsonAmounts(amounts))]).toEqual(
    Array(2).fill(`1 vCPU / ${words}`),
  );
});
