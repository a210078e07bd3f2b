import { describeFlavor } from '../platforms/describe';
import { isBilledAfterFinishing } from '../sizing/running-pods';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

const SET_TTL = 'set ttlSecondsAfterFinished on the Job';

export const finishedPodBilled: BuiltInRule = {
  ...definePlatformRule('finished-pod-billed'),
  level: 'warning',
  headline: 'is billed after it has finished',
  description: 'The platform bills a finished pod until it is deleted, and nothing deletes it.',
  details:
    'It reports a Job or CronJob without `ttlSecondsAfterFinished`, and a finished pod from a cluster, which also counts ' +
    'in the totals. It is silent for a CronJob whose two history limits are 0, and for a hook that Helm or Argo CD ' +
    'deletes when it succeeds.',
  check(sizing) {
    const { workload, flavor, options } = sizing;
    const { title, kind, jobWithoutCleanup, hook, owner } = workload;
    if (flavor === null) return [];
    const billing = `${options.platform.profile.name} bills a finished pod until it is deleted`;
    if (isBilledAfterFinishing(sizing)) {
      const message = `${title} has finished, and still costs ${describeFlavor(flavor)}, because ${billing}.`;
      const texts = ['delete it', ...(owner?.kind === 'Job' ? [SET_TTL] : [])];
      return [{ message, path: ['status', 'phase'], suggestions: texts.map((text) => ({ text, edits: [] })) }];
    }
    // The owner of a Job, such as a CronJob, deletes it in its own time.
    if (jobWithoutCleanup === undefined || hook?.isDeletedOnSuccess || owner) return [];
    const keeps =
      kind === 'CronJob' ? 'keeps the pods of the Jobs in its history' : 'keeps its pods when it has finished';
    const message = `${title} ${keeps}. Each costs ${describeFlavor(flavor)}, because ${billing}.`;
    return [{ message, path: jobWithoutCleanup, suggestions: [{ text: SET_TTL, edits: [] }] }];
  },
};
