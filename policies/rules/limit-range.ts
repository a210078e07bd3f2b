import type { AdmittedPod } from '../admission/admit';
import { describeViolation, listContributors } from '../admission/describe';
import type { LimitViolation } from '../admission/limit-bounds';
import type { Problem, Suggestion } from '../util/problem';
import { capitalise, listSome } from '../util/words';
import { getAmount, getSourcePath, type Pod } from '../kubernetes/pod';
import { formatQuantity, isResource } from '../kubernetes/quantity';
import { isInManifest } from '../sizing/changes';
import type { Sizing } from '../sizing/sizing';
import { createMalformedCheck } from './cluster-object-errors';
import { container, list, pod } from './examples';
import type { BuiltInRule } from './rule';
import { draftsForBounds, draftsForDefaults, suggestInjectorSettings, suggestFromDrafts } from './suggestions';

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
    'With the defaults filled in, the pod breaks a `min`, a `max` or a `maxLimitRequestRatio`. Or the defaults make ' +
    'it invalid, for example because its own request is above the default limit. Kubernetes still accepts the ' +
    'Deployment, and then refuses each of its pods. A LimitRange that Kubernetes would refuse is reported at its ' +
    'own line, and is not applied to any pod.',
  example: { wrong: list(range, limited('4')), right: list(range, limited('2')) },
  fixesFields: true,
  check(sizing) {
    const { admitted } = sizing;
    if (admitted === null || admitted.clashes.length + admitted.violations.length === 0) return [];
    return [
      ...admitted.clashes.map((clash) => reportInvalidDefaults(clash, admitted.pod, sizing)),
      ...admitted.violations
        .filter(isFirstOfItsInjection)
        .map((violation) => reportViolation(violation, admitted.pod, sizing)),
    ];
  },
  checkObject: createMalformedCheck('LimitRange'),
};

/** The containers of one injection share their requests and limits, so one finding covers them all. */
function isFirstOfItsInjection(
  { block, resource }: LimitViolation,
  index: number,
  all: readonly LimitViolation[],
): boolean {
  const isAlike = (other: LimitViolation): boolean =>
    other.resource === resource && other.block?.injection === block?.injection;
  return block?.injection === undefined || all.findIndex(isAlike) === index;
}

function reportViolation(violation: LimitViolation, admittedPod: Pod, sizing: Sizing): Problem {
  const { range, block, list, resource } = violation;
  const { limitRanges } = sizing.options.admissionContext;
  const drafts = isResource(resource) ? draftsForBounds(admittedPod, limitRanges, resource, block) : [];
  // Another container's violation has its own finding, so this suggestion need not fix it.
  const isLeft = (other: LimitViolation): boolean => !block || !other.block || other.block.path === block.path;
  const isFixed = ({ violations }: AdmittedPod): boolean =>
    !violations.some((other) => other.resource === resource && isLeft(other));
  const source = block ?? listContributors(admittedPod, list, resource)[0];
  const suggestions = suggestFromDrafts(sizing, drafts, isFixed);
  return {
    message: `${sizing.workload.title} is refused by ${range.title}. ${capitalise(describeViolation(violation, admittedPod))}.`,
    path: source ? getSourcePath(source, list, resource) : [...admittedPod.path, 'containers'],
    suggestions: [
      ...(suggestions.length > 0 ? suggestions : [suggestMeetingBound(violation), suggestRelaxingBound(violation)]),
      suggestInjectorSettings(block ? [block] : admittedPod.containers),
    ],
  };
}

/** A suggestion without edits for a resource other than CPU and memory, since podfit writes only those two. */
function suggestMeetingBound({ bound, resource, block }: LimitViolation): Suggestion | undefined {
  const text = `bring the ${resource} of ${block?.name ?? 'the pod'} within that ${bound}`;
  return isResource(resource) || (block && !isInManifest(block)) ? undefined : { text, edits: [] };
}

/** The suggestion for a pod that cannot meet the bound, whatever its requests and limits. */
function suggestRelaxingBound({ bound, resource, block }: LimitViolation): Suggestion {
  return {
    text: `relax or remove ${bound}.${resource} in the LimitRange's ${block ? 'Container' : 'Pod'} item`,
    edits: [],
  };
}

/** Reports a pod that is invalid only with a LimitRange's defaults. It adds those defaults to the validation error. */
function reportInvalidDefaults(clash: Problem, admittedPod: Pod, sizing: Sizing): Problem {
  const { message, path = [] } = clash;
  const resource = findResourceName(clash);
  const { limitRanges } = sizing.options.admissionContext;
  const own = admittedPod.containers.find((block) => block.path.every((step, depth) => path[depth] === step));
  const given = (own ? [own] : admittedPod.containers).flatMap((block) =>
    (block.given ?? [])
      .filter((each) => each.resource === resource && (own !== undefined || each.list === 'requests'))
      .map(({ list, by }) => ({
        by,
        value: `${block.name} ${list}.${resource} ${formatQuantity(getAmount(block[list], resource), resource)}`,
      })),
  );
  const sources = [...new Set(given.map(({ by }) => by))].join(' and ') || 'a LimitRange';
  const quantities = given.length > 0 ? listSome(given.map(({ value }) => value)) : 'those';
  const drafts = isResource(resource) ? draftsForDefaults(admittedPod, limitRanges, resource) : [];
  const isFixed = ({ clashes, violations }: AdmittedPod): boolean =>
    clashes.every((each) => findResourceName(each) !== resource) &&
    violations.every((each) => each.resource !== resource);
  const suggestions = suggestFromDrafts(sizing, drafts, isFixed);
  return {
    message: `${sizing.workload.title} is invalid with the defaults of ${sources}. With ${quantities}, ${message}`,
    path,
    suggestions:
      suggestions.length > 0
        ? suggestions
        : [{ text: `state ${resource} on each container, or change those defaults`, edits: [] }],
  };
}

/**
 * The resource that a validation error is about. A derived pod-level value has no field of its own, so the path of the
 * suggested edit is read first.
 */
function findResourceName({ path, suggestions }: Problem): string {
  return String((suggestions?.[0]?.edits[0]?.path ?? path)?.at(-1));
}
