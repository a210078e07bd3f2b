import { covers, isSameSize, type Flavor } from '../platforms/catalog';
import { describeFlavor } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import type { Sized } from '../sizing/sizing';
import { withPlatformExample } from './by-platform';
import type { BuiltInRule } from './rule';

export const sizeMismatch: BuiltInRule = {
  ...withPlatformExample('size-mismatch'),
  level: 'warning',
  headline: 'runs at another size than predicted',
  description: 'A running pod records another size than podfit predicts.',
  details:
    'It applies only to a pod with a `status`, as `kubectl get pods` prints it. The pod is billed at the recorded size. ' +
    "In JSON that is its `flavor`, and `predicted` is podfit's. See [Verify podfit on your cluster](../guides/verify.md).",
  check(sizing) {
    const { workload, record, flavor, options } = sizing;
    if (!isFitted(sizing) || flavor === null || record?.predicted === undefined) return [];
    if (isSameSize(record.predicted, flavor)) return [];
    const predicted = record.predicted
      ? describeFlavor(record.predicted)
      : `that ${options.platform.profile.name} refuses it`;
    const message = `${workload.title} runs at ${describeFlavor(flavor)}, but podfit predicts ${predicted}. ${explain(sizing, flavor)}`;
    return [{ message, path: record.path }];
  },
};

/** Names the likely cause. */
function explain(sizing: Sized, recorded: Flavor): string {
  const {
    workload,
    need,
    options: { platform },
  } = sizing;
  const { name } = platform.profile;
  if ((workload.status?.observedGeneration ?? 1) > 1 || workload.status?.pending || workload.status?.inProgress)
    return 'The pod has changed since it started, and the record may be that of its first requests.';
  const own = platform.explainRecord(sizing, recorded);
  if (own !== undefined) return own;
  if (platform.catalog.length > 0 && !platform.catalog.includes(recorded))
    return `That size is not in podfit's table, so ${name} may have added sizes.`;
  return covers(recorded.amounts, need)
    ? `${name} may count something that podfit does not, or the pod had larger requests when it started.`
    : `That is below the pod's need, so ${name} may leave out a container, or the pod had smaller requests when it started.`;
}
