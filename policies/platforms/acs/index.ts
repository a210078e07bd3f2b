import type { Problem } from '../../util/problem';
import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { perResource, RESOURCES } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import { annotationPath, type Workload } from '../../workloads/workload';
import {
  getBilledContainers,
  isSelectedByLabel,
  readAlibabaInput,
  type AlibabaInput,
  type AlibabaPlacement,
} from '../alibaba/input';
import { ALIBABA_DECISIONS, AlibabaPlatform, isPinnedLow } from '../alibaba/platform';
import { ACS_RECORD, readAlibabaRecord } from '../alibaba/record';
import { validateAlibabaPin, roundUpOrDefault } from '../alibaba/sizes';
import { covers, findExcessResources, findSmallestCovering } from '../catalog';
import { describeCeiling, isWithinCeiling } from '../ceiling';
import type { PlatformDecision, ChecksByRule } from '../common/base';
import { buildFit } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { computeSummedNeed } from '../common/need';
import { createNodelessChecks, createNodelessInput } from '../common/nodeless';
import { findGpu } from '../features';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../describe';
import type { Fit } from '../fit';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { Need } from '../need';
import { isFitted, type Platform, type PlatformProblem, type PodScope } from '../platform';
import type { PodEvidence } from '../size-record';
import { buildAcsCatalog, WITHOUT_TICKET } from './catalog';
import { ACS, ACS_LABEL, CLASS_LABEL, IGNORE_VARIABLE, KEYS, PIN, PIN_FORM } from './profile';

const { name } = ACS;
const checkKeys = createKeyCheck(KEYS, name);
/** These compute classes share one table of sizes. */
const SIZED_CLASSES = ['general-purpose', 'performance'];

/**
 * Alibaba Cloud Container Compute Service. It rounds up the summed requests or the summed limits, whichever is larger.
 */
export class Acs extends AlibabaPlatform<AlibabaInput> implements Platform<AlibabaInput> {
  readonly profile = ACS;
  readonly catalog = buildAcsCatalog();

  protected readonly checks: ChecksByRule<AlibabaInput> = {
    ...createNodelessChecks(this),
    'needs-approval': (placement) => this.checkSupportTicket(placement),
    'suspect-annotation': checkKeys,
  };

  protected readonly decisions: readonly PlatformDecision<AlibabaInput>[] = [
    ...ALIBABA_DECISIONS,
    [
      'A missing limit adds nothing to the sum of the limits.',
      ({ pod, fit }) =>
        !fit.userPin &&
        RESOURCES.some((resource) => new Set(pod.containers.map(({ limits }) => limits.has(resource))).size > 1),
    ],
    [
      'A pin that is not a listed size is rounded up.',
      ({ fit: { pin } }) => pin?.flavor != null && pin.text !== pin.flavor.pin,
    ],
    ['A pin between the summed requests and the summed limits is accepted.', isPinnedLow],
    ['A need beyond the largest size is refused.', ({ fit }) => fit.refusal === 'beyond'],
  ];

  constructor(private readonly scope: PodScope) {
    super();
  }

  readInput(workload: Workload, quote: Quote): AlibabaInput {
    const reader = new MetadataReader(quote);
    const selected = isSelectedByLabel(workload, this.scope, ACS_LABEL, reader);
    const own = readAlibabaInput(workload, PIN_FORM, IGNORE_VARIABLE, reader);
    const unsized = findUnsizedReason(workload, reader);
    return {
      ...createNodelessInput(workload, reader, selected),
      ...own,
      unsized,
    };
  }

  computeNeed(pod: Pod, input: AlibabaInput): Need {
    return computeSummedNeed({ containers: getBilledContainers(pod, input), limits: 'summed' });
  }

  fitNeed(need: Need, pod: Pod, input: AlibabaInput): Fit {
    const requests = perResource((resource) => aggregate(getBilledContainers(pod, input), 'requests', resource));
    const pin =
      input.pin === undefined
        ? undefined
        : validateAlibabaPin(input.pin, this.catalog, (pinned) => covers(pinned, requests));
    return buildFit(roundUpOrDefault(need, this.catalog), { pin, isOwnPin: input.isOwnPin });
  }

  readRecord(workload: Workload, quote: Quote): PodEvidence {
    return readAlibabaRecord(workload, ACS_RECORD, quote);
  }

  describeSizes(): string[] {
    return [`A pod above ${describeCeiling(WITHOUT_TICKET)} takes a support ticket.`];
  }

  private checkSupportTicket(placement: AlibabaPlacement): PlatformProblem[] {
    if (
      !isFitted(placement) ||
      placement.fit.intended === null ||
      isWithinCeiling(placement.fit.intended, WITHOUT_TICKET)
    )
      return [];
    const { workload, need, fit } = placement;
    const ordinary = this.catalog.filter((flavor) => isWithinCeiling(flavor, WITHOUT_TICKET));
    const covering = findSmallestCovering(ordinary, need);
    const causes = findExcessResources(ordinary, need);
    const message =
      `${workload.title} gets ${describeFlavor(placement.fit.intended)}, which takes a support ticket on ACS. ` +
      `It ${describeNeed(need, covering ? [] : causes)}, and without a ticket ACS gives up to ${describeCeiling(WITHOUT_TICKET)}.`;
    const path = fit.userPin ? annotationPath(workload, PIN) : findLargestQuantityPath(need, causes[0]);
    return [{ message, path, suggestions: [covering ? { pinTo: covering } : { cutToward: ordinary }] }];
  }
}

function findUnsizedReason(workload: Workload, reader: MetadataReader): Problem | undefined {
  const [pod] = workload.metadata;
  const chosen = reader.read(pod, 'labels', CLASS_LABEL);
  const known = `podfit has the sizes of ${SIZED_CLASSES.join(' and ')} pods only.`;
  if (chosen !== undefined && !SIZED_CLASSES.includes(chosen))
    return {
      message: `its compute class is ${reader.quote(chosen)}. ${known}`,
      path: [...pod.path, 'labels', CLASS_LABEL],
    };
  const gpu = findGpu(workload.pod);
  return gpu && { message: `it asks for a GPU. ${known}`, path: gpu };
}
