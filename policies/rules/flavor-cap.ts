import type { Suggestion } from '../util/problem';
import { listSome } from '../util/words';
import type { Pod } from '../kubernetes/pod';
import { isResource } from '../kubernetes/quantity';
import { covers, findExcessResources, type Flavor } from '../platforms/catalog';
import { describeCeiling, isWithinCeiling } from '../platforms/ceiling';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import { isSettable } from '../sizing/changes';
import { sizeWorkload } from '../sizing/sizing';
import { CAP_RULE, findCap, listFlavorsWithinCap } from './cap';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { combineSuggestions, findTrim, getPinPath, suggestPinChange, suggestPinRefresh } from './suggestions';

export const flavorCap: BuiltInRule = {
  id: CAP_RULE,
  level: 'error',
  headline: 'is larger than maxFlavor allows',
  description: "The pod's flavor is larger than the setting maxFlavor allows.",
  details:
    'The rule runs only if the setting `maxFlavor` is set. It compares the flavor, which is what is billed, and not ' +
    'the requests. A cap for a namespace replaces the overall cap, so it can be higher or lower.',
  setting: 'maxFlavor',
  example: {
    settings: { maxFlavor: { cpu: 8 } },
    wrong: pod([requesting('14', '32Gi')]),
    right: pod([requesting('8', '32Gi')]),
  },
  check(given, _, { maxFlavor }) {
    const { workload, input, options } = given;
    const cap = findCap(workload, maxFlavor);
    if (cap === undefined || cap === 'unknown') return [];
    // An invalid annotation stops sizing, and its rule may be off or only a warning. The pod is sized without that
    // annotation here, so that it cannot be used to get past the cap.
    const sizing = input.invalid.length === 0 ? given : sizeWorkload(workload, options, { ...input, invalid: [] });
    if (!isFitted(sizing)) return [];
    const { need, fit } = sizing;
    const isAllowed = (flavor: Flavor): boolean => isWithinCeiling(flavor, cap);
    const above = [fit.intended, fit.granted].find((flavor) => flavor !== null && !isAllowed(flavor));
    if (!above) return [];

    const verdict = `${describeFlavor(above)}, above the cap of ${describeCeiling(cap)}.`;
    const pinPath = getPinPath(sizing);
    if (above !== fit.intended) {
      const message = `${workload.title} has a pin that podfit wrote for earlier resources: ${verdict}`;
      return [{ message, path: pinPath, suggestions: [suggestPinRefresh(sizing, sizing)] }];
    }
    const allowed = listFlavorsWithinCap(sizing, cap);
    const covering = allowed.find(({ amounts }) => covers(amounts, need));
    const trim = covering ? undefined : findTrim(sizing, allowed, cap);
    const hasStoredPin = fit.pin !== fit.userPin && !workload.hostAddsPin;
    const trimmed = trim && hasStoredPin ? combineSuggestions(trim, suggestPinRefresh(sizing, trim.after)) : trim;
    const causes = findExcessResources(allowed, need);
    return [
      {
        message: `${workload.title} ${describeNeed(need, causes)} and ${fit.userPin ? 'is pinned to' : 'gets'} ${verdict}`,
        path: fit.userPin ? pinPath : findLargestQuantityPath(need, causes[0]),
        suggestions: [covering ? suggestPinChange(sizing, covering) : (trimmed ?? suggestLowerDefaults(sizing.pod))],
      },
    ];
  },
};

/** Suggests a change outside the manifest, for injected containers whose resources only a LimitRange sets. */
function suggestLowerDefaults({ containers }: Pod): Suggestion | undefined {
  const given = containers
    .filter((block) => !isSettable(block))
    .flatMap(({ name, given = [] }) => given.flatMap(({ resource, by }) => (isResource(resource) ? { name, by } : [])));
  if (given.length === 0) return undefined;
  const all = (key: 'name' | 'by'): string => listSome([...new Set(given.map((each) => each[key]))]);
  return {
    text: `lower the defaults of ${all('by')}, or have ${all('name')} injected with lower resources`,
    edits: [],
  };
}
