import type { Admitted } from '../admission/admit';
import { describeBreach, sharersOf } from '../admission/describe';
import type { Breach } from '../admission/limit-bounds';
import type { Note, WayOut } from '../util/note';
import { capitalised, listSome } from '../util/words';
import { amountIn, sourcePath, type Pod } from '../kubernetes/pod';
import { formatQuantity, isResource } from '../kubernetes/quantity';
import { isListed } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';
import { checkRefusalOf } from './cluster-faults';
import { container, list, pod } from './examples';
import type { BuiltInRule } from './rule';
import { draftsForBounds, draftsForDefaults, stateInjectors, waysToward } from './suggestions';

const range = {
  apiVersion: 'v1',
  kind: 'LimitRange',
  metadata: { name: 'limits' },
  spec: { limits: [{ type: 'Container', max: { cpu: '2', memory: '4Gi' } }] },
};
const limited = (cpu: string): ReturnType<typeof pod> => pod([container('app', { limits: { cpu, memory: '4Gi' } })]);

export const limitRange: BuiltInRule = {
  id: 'limit-range',
  level: 'error',
  headline: 'fails a LimitRange check',
  description: 'A LimitRange refuses the pod, or is itself malformed.',
  details:
    'The pod breaks a `min`, a `max` or a `maxLimitRequestRatio` once it has its defaults, or those defaults make it ' +
    'invalid, as when its own request is above the default limit. Kubernetes accepts a Deployment all the same, and ' +
    'then refuses each of its pods. A LimitRange that Kubernetes would refuse is reported at its line, and applies ' +
    'to no pod.',
  example: { wrong: list(range, limited('4')), right: list(range, limited('2')) },
  mendsFields: true,
  check(sizing) {
    const { admitted } = sizing;
    if (admitted === null || admitted.clashes.length + admitted.breaches.length === 0) return [];
    return [
      ...admitted.clashes.map((clash) => noteOnClash(clash, admitted.pod, sizing)),
      ...admitted.breaches.filter(isFirstOfItsInjection).map((breach) => noteOnBreach(breach, admitted.pod, sizing)),
    ];
  },
  checkObject: checkRefusalOf('LimitRange'),
};

/** The containers of one injection share their requests and limits, so one finding covers them all. */
function isFirstOfItsInjection({ block, resource }: Breach, index: number, all: readonly Breach[]): boolean {
  const isAlike = (other: Breach): boolean =>
    other.resource === resource && other.block?.injection === block?.injection;
  return block?.injection === undefined || all.findIndex(isAlike) === index;
}

function noteOnBreach(breach: Breach, admittedPod: Pod, sizing: Sizing): Note {
  const { range, block, list, resource } = breach;
  const { limitRanges } = sizing.options.surroundings;
  const drafts = isResource(resource) ? draftsForBounds(admittedPod, limitRanges, resource, block) : [];
  // Another container's violation has its own finding, so this suggestion need not fix it.
  const isLeft = (other: Breach): boolean => !block || !other.block || other.block.path === block.path;
  const isMended = ({ breaches }: Admitted): boolean =>
    !breaches.some((other) => other.resource === resource && isLeft(other));
  const source = block ?? sharersOf(admittedPod, list, resource)[0];
  const waysOut = waysToward(sizing, drafts, isMended);
  return {
    message: `${sizing.workload.title} is refused by ${range.title}. ${capitalised(describeBreach(breach, admittedPod))}.`,
    path: source ? sourcePath(source, list, resource) : [...admittedPod.path, 'containers'],
    waysOut: [
      ...(waysOut.length > 0 ? waysOut : [keepBound(breach), dropBound(breach)]),
      stateInjectors(block ? [block] : admittedPod.containers),
    ],
  };
}

/** A suggestion without edits for a resource other than CPU and memory, since podfit writes only those two. */
function keepBound({ bound, resource, block }: Breach): WayOut | undefined {
  const text = `bring the ${resource} of ${block?.name ?? 'the pod'} within that ${bound}`;
  return isResource(resource) || (block && !isListed(block)) ? undefined : { text, edits: [] };
}

/** The suggestion for a pod that cannot meet the bound, whatever its requests and limits. */
function dropBound({ bound, resource, block }: Breach): WayOut {
  return {
    text: `relax or remove ${bound}.${resource} in the LimitRange's ${block ? 'Container' : 'Pod'} item`,
    edits: [],
  };
}

/** Reports a pod that is invalid only with a LimitRange's defaults. It adds those defaults to the validation error. */
function noteOnClash(clash: Note, admittedPod: Pod, sizing: Sizing): Note {
  const { message, path = [] } = clash;
  const resource = resourceOf(clash);
  const { limitRanges } = sizing.options.surroundings;
  const own = admittedPod.containers.find((block) => block.path.every((step, depth) => path[depth] === step));
  const given = (own ? [own] : admittedPod.containers).flatMap((block) =>
    (block.given ?? [])
      .filter((each) => each.resource === resource && (own !== undefined || each.list === 'requests'))
      .map(({ list, by }) => ({
        by,
        value: `${block.name} ${list}.${resource} ${formatQuantity(amountIn(block[list], resource), resource)}`,
      })),
  );
  const givers = [...new Set(given.map(({ by }) => by))].join(' and ') || 'a LimitRange';
  const figures = given.length > 0 ? listSome(given.map(({ value }) => value)) : 'those';
  const drafts = isResource(resource) ? draftsForDefaults(admittedPod, limitRanges, resource) : [];
  const isMended = ({ clashes, breaches }: Admitted): boolean =>
    clashes.every((each) => resourceOf(each) !== resource) && breaches.every((each) => each.resource !== resource);
  const waysOut = waysToward(sizing, drafts, isMended);
  return {
    message: `${sizing.workload.title} is invalid with the defaults of ${givers}. With ${figures}, ${message}`,
    path,
    waysOut:
      waysOut.length > 0
        ? waysOut
        : [{ text: `state ${resource} on each container, or change those defaults`, edits: [] }],
  };
}

/**
 * The resource that a validation error is about. A derived pod-level value has no field of its own, so the path of the
 * suggested edit is read first.
 */
function resourceOf({ path, waysOut }: Note): string {
  return String((waysOut?.[0]?.edits[0]?.path ?? path)?.at(-1));
}
