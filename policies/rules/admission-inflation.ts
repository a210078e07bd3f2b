import { listAssumedInjectors } from '../kubernetes/injected';
import { findQuantityOrigin } from '../kubernetes/pod';
import { RESOURCES } from '../kubernetes/quantity';
import { isWithinCeiling } from '../platforms/ceiling';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import { describeAssumptions } from '../sizing/assumptions';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { findInflationFix, describeChanges, changesToEdits } from './suggestions';

const PREFIX = 'sidecar.istio.io/';
const PROXY_RESOURCES = {
  [`${PREFIX}proxyCPU`]: '50m',
  [`${PREFIX}proxyMemory`]: '64Mi',
  [`${PREFIX}proxyCPULimit`]: '100m',
  [`${PREFIX}proxyMemoryLimit`]: '128Mi',
};

function istioPod(annotations?: Record<string, string>): ReturnType<typeof pod> {
  const object = pod([requesting('100m', '160Mi')], annotations);
  return { ...object, metadata: { ...(object.metadata as object), labels: { [`${PREFIX}inject`]: 'true' } } };
}

export const admissionInflation: BuiltInRule = {
  id: 'admission-inflation',
  level: 'warning',
  headline: 'is enlarged at admission',
  description:
    'Injected containers or LimitRange defaults push the pod to a larger flavor, and a change to the manifest would ' +
    'avoid that.',
  details:
    'The suggestion writes out the values that a LimitRange would otherwise fill in, and sets the annotations that ' +
    "an [injector](injectors.md) reads. It lowers an injector's requests only if lower limits are not enough. It " +
    'leaves each container at least 50m and 64Mi, and changes no request that the manifest states. Check that the ' +
    'containers can run on the suggested values. The rule does not report a pinned pod, or one whose flavor no ' +
    'change to the manifest can lower. On a platform with no fixed list of sizes, the change must save a quarter of ' +
    'the vCPUs or the memory.',
  example: { wrong: istioPod(), right: istioPod(PROXY_RESOURCES) },
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.userPin || sizing.fit.intended === null) return [];
    const fix = findInflationFix(sizing, sizing.fit.intended);
    if (fix === undefined || !isWithinCeiling(fix.flavor, cap)) return [];

    const { workload, need, admitted } = sizing;
    const { changes, flavor } = fix;
    const cut = changes.filter(({ block, list, resource, amount }) => block[list].get(resource) !== amount);
    const sources = [
      ...(cut.some(({ block }) => block.injection) ? ['injected containers'] : []),
      ...(cut.some(({ block, list, resource }) => findQuantityOrigin(block, list, resource).from === 'limit-range')
        ? ['LimitRange defaults']
        : []),
    ];
    const causes = RESOURCES.filter((resource) => need[resource] > flavor.amounts[resource]);
    const caveat =
      admitted && listAssumedInjectors(admitted.pod).length > 0 ? ` Note that ${describeAssumptions(admitted)}.` : '';
    return [
      {
        message:
          `${workload.title} is raised to ${describeFlavor(sizing.fit.intended)} by ${sources.join(' and ')}. ` +
          `It ${describeNeed(need, causes)}.${caveat}`,
        path: findLargestQuantityPath(need, causes[0] ?? 'cpu'),
        suggestions: [
          {
            text: `set lower resources to get ${describeFlavor(flavor)} (${describeChanges(changes)})`,
            edits: changesToEdits(changes),
          },
        ],
      },
    ];
  },
};
