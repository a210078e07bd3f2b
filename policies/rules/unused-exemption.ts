import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const UNUSED_EXEMPTION_RULE = 'unused-exemption';

export const unusedExemption: BuiltInRule = {
  id: UNUSED_EXEMPTION_RULE,
  level: 'info',
  headline: 'matches nothing in this run',
  description: 'An exemption names no object of the run.',
  details:
    'Either its `workload` is misspelt, or the workload is gone, or it belongs to another stack, app or folder that ' +
    'shares the settings. With `--render`, an exemption is reported only if it matches nothing in any target.',
  example: {
    settings: { exemptions: [{ rule: 'flavor-waste', workload: '*/web', reason: 'Agreed with the team' }] },
    wrong: { ...pod([requesting('2', '4Gi')]), metadata: { name: 'shop' } },
    right: { ...pod([requesting('2', '4Gi')]), metadata: { name: 'web' } },
  },
  check: () => [],
  checkRun: ({ listIdentities }, { exemptions }) =>
    exemptions.all.length === 0 || listIdentities === undefined
      ? []
      : exemptions.listUnmatched(listIdentities()).map(({ exemption: { rule, workload }, position }) => ({
          message: `The exemption of "${workload}" from ${rule} matches nothing that this run checked.`,
          path: ['exemptions', position, 'workload'],
        })),
};
