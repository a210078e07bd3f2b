import { RESOURCES } from '../../kubernetes/quantity';
import { covers } from '../catalog';
import { BasePlatform, type PlatformDecision } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { describeStalePin } from '../fit';
import { setsResource, setsAnyResource } from '../need';
import { PINNED } from '../pin';
import type { Fitted, Placement } from '../platform';
import { isRefusal } from '../restrictions';
import type { AlibabaInput, AlibabaPlacement } from './input';

export const ALIBABA_DECISIONS: readonly PlatformDecision<AlibabaInput>[] = [
  ...COMMON_DECISIONS,
  [
    'Init containers count as in Kubernetes: the largest, where it is above the sum.',
    ({ pod, fit }) => !fit.userPin && pod.containers.some(({ role }) => role === 'init'),
  ],
  [
    'Where only CPU or only memory is stated, the other needs zero.',
    ({ need, fit }) =>
      !fit.userPin && setsAnyResource(need) && RESOURCES.some((resource) => !setsResource(need, resource)),
  ],
];

/** What ACS and ECI share. Their pins have the same form, and podfit writes one only with `apply: pin`. */
export abstract class AlibabaPlatform<Own extends AlibabaInput> extends BasePlatform<Own> {
  override planAnnotations(placement: Fitted<Placement<Own>>): Record<string, string | undefined> | undefined {
    const { fit, apply, restricted } = placement;
    const { pin } = this.profile;
    if (!pin || apply !== 'pin' || fit.userPin || fit.intended === null || restricted.some(isRefusal)) return undefined;
    const value = fit.upgrade.outcome === 'upgraded' ? fit.intended.pin : undefined;
    return { [pin.key]: value, [PINNED]: value };
  }

  override describeCaveat(placement: Fitted<Placement<Own>>): string | undefined {
    return describeStalePin(placement.fit);
  }
}

/** Whether the platform accepts the user's pin although the containers need more. */
export function isPinnedLow({ fit: { userPin }, need }: Fitted<AlibabaPlacement>): boolean {
  return userPin?.verdict === 'holds' && !covers(userPin.flavor.amounts, need);
}
