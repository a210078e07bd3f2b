import { RESOURCES } from '../kubernetes/quantity';
import { describeFlavor, describeNeed } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import { describeCaveat } from '../sizing/sizing';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const flavorUpgrade: BuiltInRule = {
  id: 'flavor-upgrade',
  level: 'info',
  headline: 'is rounded up',
  description: 'The pod needs an amount between two flavors, so the platform rounds it up and bills the larger one.',
  details: 'The message also says when a pin that podfit wrote is out of date, and why `apply: pin` did not pin.',
  example: { wrong: pod([requesting('6', '15Gi')]), right: pod([requesting('8', '16Gi')]) },
  check(sizing) {
    if (!isFitted(sizing) || sizing.fit.userPin || sizing.flavor === null || sizing.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const flavor = sizing.fit.intended;
    const isUpgraded = fit.upgrade.outcome === 'upgraded';
    const caveat = describeCaveat(sizing);
    if (!isUpgraded && caveat === undefined) return [];
    const outcome = `${isUpgraded ? 'is upgraded to' : 'so takes'} ${describeFlavor(flavor)}`;
    const steps = fit.steps?.length ? ` ${fit.steps.join(' ')}` : '';
    const message = `${workload.title} ${describeNeed(need, RESOURCES)} and ${outcome}.${steps}`;
    const { template } = workload.shape;
    return [{ message: caveat ? `${message} ${caveat}` : message, path: template.length > 0 ? template : ['spec'] }];
  },
};
