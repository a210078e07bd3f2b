import type { Edit } from '../basics/edit';
import { smallestCovering, type Flavor } from '../platforms/cci/catalog';
import { describeFlavor } from '../platforms/describe';
import { BURST_LABEL } from '../platforms/cci/keys';
import type { WayOut } from '../basics/note';
import { isEditable } from '../platforms/cci/plan';
import { isFitted, type Fitted } from '../sizing/sizing';
import { listSome } from '../basics/words';
import { pinTo } from './ways-out/changes';
import { permits } from './ways-out/permitted';
import { stateRequests } from './ways-out/state-requests';
import { findTrim } from './ways-out/trim';
import { RESOURCES } from '../kubernetes/quantity';
import { container, pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const missingResources: BuiltInRule = {
  id: 'missing-resources',
  level: 'error',
  description: 'The pod has no pin, and no container states CPU or memory.',
  details:
    'CCI cannot size such a pod and refuses it. Zero counts as not stated. Pod-level resources alone do not count ' +
    'either, but there podfit adds the pin wherever it edits. For a pod that is not meant for CCI, set ' +
    '`scope: labelled` or give it the label `bursting.cci.io/burst-to-cci: "off"`.',
  example: { wrong: pod([container('app')]), right: pod([requesting('500m', '1Gi')]) },
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'no-resources') return [];
    const { workload, fit, pod, config } = sizing;
    const regular = pod.containers.filter(({ role }) => role === 'regular');
    if (fit.intended !== null) {
      const byPodfit = isEditable(sizing) ? ' podfit fix, the Pulumi pack and the cdk8s aspect add that pin.' : '';
      const message =
        `${workload.title} states resources only at pod level, which CCI does not count: ` +
        `it refuses the pod without a pin to ${describeFlavor(fit.intended)}.${byPodfit}`;
      return [{ message, path: [...pod.path, 'resources'], waysOut: [pinWithinCap(sizing, fit.intended)] }];
    }
    const names = listSome(regular.map(({ name }) => name));
    return [
      {
        message: `${workload.title} has no pin and no container (${names}) states CPU or memory, so CCI refuses it.`,
        path: [...(regular[0]?.path ?? pod.path), 'resources'],
        waysOut: [config.catalog[0] && stateRequests(sizing, RESOURCES, config.catalog[0]), keepOffCci(sizing)],
      },
    ];
  },
};

function pinWithinCap(sizing: Fitted, intended: Flavor): WayOut | undefined {
  const permitted = sizing.config.catalog.filter(permits(sizing));
  const flavor = permitted.includes(intended) ? intended : smallestCovering(permitted, sizing.need);
  if (flavor !== undefined) return pinTo(sizing, flavor);
  const trim = findTrim(sizing, permitted);
  return trim?.withPin(trim.flavor);
}

function keepOffCci({ route, workload: { metadata } }: Fitted): WayOut | undefined {
  if (route === 'direct') return undefined;
  const edit: Edit = { path: [...metadata[0].path, 'labels', BURST_LABEL], value: 'off' };
  return { text: `if it is not meant for CCI, give the pod the label ${BURST_LABEL}: "off"`, edits: [edit] };
}
