import { smallestCovering } from '../platforms/cci/catalog';
import { describeFlavor, describeNeed } from '../platforms/describe';
import { PIN } from '../platforms/cci/keys';
import type { Pin } from '../platforms/cci/pin';
import { RESOURCES } from '../kubernetes/quantity';
import type { WayOut } from '../basics/note';
import { annotationPath } from '../platforms/cci/plan';
import { isFitted, type Fitted } from '../sizing/sizing';
import { both, pinTo } from './ways-out/changes';
import { permits } from './ways-out/permitted';
import { refreshOwnPin } from './ways-out/refresh';
import { findTrim } from './ways-out/trim';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const pinnedFlavor: BuiltInRule = {
  id: 'pinned-flavor',
  level: 'error',
  description: 'The pin is malformed, names no listed flavor, or is below the need.',
  details:
    '`resource.cci.io/pod-size-specs` fixes the flavor, as vCPUs and GiB in the form `2.00_4.0`. CCI refuses the pod ' +
    'unless the pin names a listed flavor that covers the need. `podfit flavors` prints the list.',
  example: {
    wrong: pod([requesting('3', '6Gi')], { [PIN]: '2.00_4.0' }),
    right: pod([requesting('3', '6Gi')], { [PIN]: '4.00_6.0' }),
  },
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'pin' || sizing.fit.pin === undefined) return [];
    const { workload, fit } = sizing;
    const origin = fit.userPin ? '' : ' podfit wrote that pin for earlier resources.';
    return [
      {
        message: `${workload.title} ${describeFault(sizing, sizing.fit.pin)}, so CCI refuses it.${origin}`,
        path: annotationPath(workload, PIN),
        waysOut: fit.userPin ? waysOut(sizing, fit.userPin) : [refresh(sizing)],
      },
    ];
  },
};

function describeFault({ need, config }: Fitted, pin: Pin): string {
  if (pin.flavor === null) {
    const fault = pin.verdict === 'malformed' ? 'is not in the form "2.00_4.0"' : 'is not a listed flavor';
    return `${describeNeed(need, [])}, but its pin ${config.quote(pin.text)} ${fault}`;
  }
  const { amounts } = pin.flavor;
  const causes = RESOURCES.filter((resource) => need[resource] > amounts[resource]);
  return `${describeNeed(need, causes)}, but is pinned to ${describeFlavor(pin.flavor)}`;
}

/** A fresh pin above the cap would only trade one error for another. */
function refresh(sizing: Fitted): WayOut | undefined {
  const { intended } = sizing.fit;
  if (intended === null || permits(sizing)(intended)) return refreshOwnPin(sizing);
  const covering = smallestCovering(sizing.config.catalog.filter(permits(sizing)), sizing.need);
  if (covering !== undefined) return pinTo(sizing, covering);
  const trim = findTrim(sizing, sizing.config.catalog);
  return trim && both(trim, refreshOwnPin(sizing, trim.after));
}

function waysOut(sizing: Fitted, pin: Pin): (WayOut | undefined)[] {
  const catalog = sizing.config.catalog.filter(permits(sizing));
  const covering = smallestCovering(catalog, sizing.need);
  if (covering === undefined) return [findTrim(sizing, catalog)];
  return [pinTo(sizing, covering), findTrim(sizing, pin.flavor ? [pin.flavor] : [])];
}
