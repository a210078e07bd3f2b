import type { Suggestion } from '../util/problem';
import { RESOURCES } from '../kubernetes/quantity';
import { findSmallestCovering } from '../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../platforms/ceiling';
import { describeFlavor, describeNeed } from '../platforms/describe';
import type { Pin } from '../platforms/pin';
import { isFitted } from '../platforms/platform';
import type { Sized } from '../sizing/sizing';
import { definePlatformRule } from './by-platform';
import { listFlavorsWithinCap, listAvailableFlavors } from './cap';
import type { BuiltInRule } from './rule';
import { combineSuggestions, findTrim, getPinPath, suggestPinChange, suggestPinRefresh } from './suggestions';

export const pinnedFlavor: BuiltInRule = {
  ...definePlatformRule('pinned-flavor'),
  level: 'error',
  headline: 'has a pin that is refused',
  description: 'The pin is malformed, names a flavor that does not exist, or is smaller than what the pod needs.',
  details:
    'A pin is an annotation on the pod or its template that chooses the flavor. `podfit flavors --platform NAME` ' +
    'lists the flavors.',
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'pin' || sizing.fit.pin === undefined) return [];
    const { workload, fit, options } = sizing;
    const origin = fit.userPin ? '' : ' podfit wrote that pin for earlier resources.';
    return [
      {
        message: `${workload.title} ${describePinError(sizing, sizing.fit.pin)}, so ${options.platform.profile.name} refuses it.${origin}`,
        path: getPinPath(sizing),
        suggestions: fit.userPin ? suggestForUserPin(sizing, fit.userPin, cap) : [suggestRefreshingPin(sizing, cap)],
      },
    ];
  },
};

function describePinError({ need, options: { platform, quote } }: Sized, pin: Pin): string {
  if (pin.flavor === null) {
    const cause =
      pin.verdict === 'malformed'
        ? `is not in the form "${platform.profile.pin?.sample ?? ''}"`
        : 'is not a listed flavor';
    return `${describeNeed(need, [])}, but its pin ${quote(pin.text)} ${cause}`;
  }
  const { amounts } = pin.flavor;
  const causes = RESOURCES.filter((resource) => need[resource] > amounts[resource]);
  // A pin that the platform rounds up must cover the pod before the rounding, so it is quoted as written.
  const pinned = causes.length > 0 ? describeFlavor(pin.flavor) : quote(pin.text);
  return `${describeNeed(need, causes)}, but is pinned to ${pinned}`;
}

/**
 * Suggests replacing a pin that podfit wrote. The new pin stays within the cap, or it would only cause another error.
 */
function suggestRefreshingPin(sizing: Sized, cap: Ceiling): Suggestion | undefined {
  const { intended } = sizing.fit;
  if (intended === null || isWithinCeiling(intended, cap)) return suggestPinRefresh(sizing, sizing);
  const covering = findSmallestCovering(listFlavorsWithinCap(sizing, cap), sizing.need);
  if (covering !== undefined) return suggestPinChange(sizing, covering);
  const trim = findTrim(sizing, listAvailableFlavors(sizing, cap), cap);
  return trim && combineSuggestions(trim, suggestPinRefresh(sizing, trim.after));
}

/** Suggests a pin that covers the pod, or a cut that makes the pod fit the pin that the user wrote. */
function suggestForUserPin(sizing: Sized, pin: Pin, cap: Ceiling): (Suggestion | undefined)[] {
  const catalog = listFlavorsWithinCap(sizing, cap);
  const covering = findSmallestCovering(catalog, sizing.need);
  if (covering === undefined) return [findTrim(sizing, catalog, cap)];
  return [suggestPinChange(sizing, covering), findTrim(sizing, pin.flavor ? [pin.flavor] : [], cap)];
}
