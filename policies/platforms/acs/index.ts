import type { Note } from '../../util/note';
import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { perResource, RESOURCES } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import { annotationPath, type Workload } from '../../workloads/workload';
import { countedIn, isSelected, readOwn, type AlibabaArrival, type OnAlibaba } from '../alibaba/arrival';
import { ALIBABA_DECISIONS, AlibabaPlatform, isPinnedLow } from '../alibaba/platform';
import { judgePin, upgradeOf } from '../alibaba/sizes';
import { covers, excessOver, smallestCovering } from '../catalog';
import { describeCeiling, isWithin } from '../ceiling';
import type { Decision, NotesByRule } from '../common/base';
import { fitFrom } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { summedNeed } from '../common/need';
import { restrictedNotes, restricted, usesOf } from '../common/unsupported';
import { describeFlavor, describeNeed, largestFigurePath } from '../describe';
import type { Fit } from '../fit';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { Need } from '../need';
import { isFitted, type Platform, type PlatformNote, type Scope } from '../platform';
import { acsCatalog, WITHOUT_TICKET } from './catalog';
import { ACS, ACS_LABEL, CLASS_LABEL, IGNORE_VARIABLE, KEYS, PIN, PIN_FORM } from './profile';

const { name } = ACS;
const checkKeys = createKeyCheck(KEYS, name);
/** These compute classes share one table of sizes. */
const SIZED_CLASSES = ['general-purpose', 'performance'];

/**
 * Alibaba Cloud Container Compute Service. It rounds up the summed requests or the summed limits, whichever is larger.
 */
export class Acs extends AlibabaPlatform<AlibabaArrival> implements Platform<AlibabaArrival> {
  readonly profile = ACS;
  readonly catalog = acsCatalog();

  protected readonly notes: NotesByRule<AlibabaArrival> = {
    ...restrictedNotes(this),
    'needs-approval': (placement) => this.notesOnTicket(placement),
    'suspect-annotation': checkKeys,
  };

  protected readonly decisions: readonly Decision<AlibabaArrival>[] = [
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
    ['A pin between the summed requests and the summed limits holds.', isPinnedLow],
    ['A need beyond the largest size is refused.', ({ fit }) => fit.refusal === 'beyond'],
  ];

  constructor(private readonly scope: Scope) {
    super();
  }

  receive(workload: Workload, quote: Quote): AlibabaArrival {
    const reader = new MetadataReader(quote);
    const selected = isSelected(workload, this.scope, ACS_LABEL, reader);
    const own = readOwn(workload, PIN_FORM, IGNORE_VARIABLE, reader);
    const unsized = whyUnsized(workload, reader);
    return {
      ...restricted(workload, reader, selected, ['hostPath', 'hostNetwork', 'hostPID', 'hostIPC']),
      ...own,
      unsized,
    };
  }

  needOf(pod: Pod, arrival: AlibabaArrival): Need {
    return summedNeed({ containers: countedIn(pod, arrival), limits: 'summed' });
  }

  fitOf(need: Need, pod: Pod, arrival: AlibabaArrival): Fit {
    const requests = perResource((resource) => aggregate(countedIn(pod, arrival), 'requests', resource));
    const pin =
      arrival.pin === undefined ? undefined : judgePin(arrival.pin, this.catalog, (pinned) => covers(pinned, requests));
    return fitFrom(upgradeOf(need, this.catalog), {
      pin,
      isOwnPin: arrival.isOwnPin,
      isBarred: arrival.unsupported.length > 0,
    });
  }

  remarksOnSizes(): string[] {
    return [`A pod above ${describeCeiling(WITHOUT_TICKET)} takes a support ticket.`];
  }

  private notesOnTicket(placement: OnAlibaba): PlatformNote[] {
    if (!isFitted(placement) || placement.fit.intended === null || isWithin(placement.fit.intended, WITHOUT_TICKET))
      return [];
    const { workload, need, fit } = placement;
    const ordinary = this.catalog.filter((flavor) => isWithin(flavor, WITHOUT_TICKET));
    const covering = smallestCovering(ordinary, need);
    const causes = excessOver(ordinary, need);
    const message =
      `${workload.title} gets ${describeFlavor(placement.fit.intended)}, which takes a support ticket on ACS. ` +
      `It ${describeNeed(need, covering ? [] : causes)}, and without a ticket ACS gives up to ${describeCeiling(WITHOUT_TICKET)}.`;
    const path = fit.userPin ? annotationPath(workload, PIN) : largestFigurePath(need, causes[0]);
    return [{ message, path, waysOut: [covering ? { pinTo: covering } : { cutToward: ordinary }] }];
  }
}

function whyUnsized(workload: Workload, reader: MetadataReader): Note | undefined {
  const [pod] = workload.metadata;
  const chosen = reader.read(pod, 'labels', CLASS_LABEL);
  const known = `podfit has the sizes of ${SIZED_CLASSES.join(' and ')} pods only.`;
  if (chosen !== undefined && !SIZED_CLASSES.includes(chosen))
    return {
      message: `its compute class is ${reader.quote(chosen)}. ${known}`,
      path: [...pod.path, 'labels', CLASS_LABEL],
    };
  const [gpu] = usesOf(workload.pod, ['gpu']);
  return gpu && { message: `it asks for a GPU. ${known}`, path: gpu.path };
}
