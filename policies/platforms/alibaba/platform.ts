import { RESOURCES } from '../../kubernetes/quantity';
import { covers } from '../catalog';
import { BasePlatform, type Decision } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { describeStalePin } from '../fit';
import { states, statesAny } from '../need';
import { PINNED } from '../pin';
import type { Fitted, Placement } from '../platform';
import type { AlibabaArrival, OnAlibaba } from './arrival';

export const ALIBABA_DECISIONS: readonly Decision<AlibabaArrival>[] = [
  ...COMMON_DECISIONS,
  [
    'Init containers count as in Kubernetes: the largest, where it is above the sum.',
    ({ pod, fit }) => !fit.userPin && pod.containers.some(({ role }) => role === 'init'),
  ],
  [
    'Where only CPU or only memory is stated, the other needs zero.',
    ({ need, fit }) => !fit.userPin && statesAny(need) && RESOURCES.some((resource) => !states(need, resource)),
  ],
];

/** What ACS and ECI share. Their pins have the same form, and podfit writes one only with `apply: pin`. */
export abstract class AlibabaPlatform<Own extends AlibabaArrival> extends BasePlatform<Own> {
  override annotationsFor(placement: Fitted<Placement<Own>>): Record<string, string | undefined> | undefined {
    const { fit, apply, arrival } = placement;
    const { pin } = this.profile;
    if (!pin || apply !== 'pin' || fit.userPin || fit.intended === null || arrival.unsupported.length > 0)
      return undefined;
    const value = fit.upgrade.outcome === 'upgraded' ? fit.intended.pin : undefined;
    return { [pin.key]: value, [PINNED]: value };
  }

  override caveatOn(placement: Fitted<Placement<Own>>): string | undefined {
    return describeStalePin(placement.fit);
  }
}

/** Whether the platform accepts the user's pin although the containers need more. */
export function isPinnedLow({ fit: { userPin }, need }: Fitted<OnAlibaba>): boolean {
  return userPin?.verdict === 'holds' && !covers(userPin.flavor.amounts, need);
}
