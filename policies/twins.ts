import type { Container } from './kubernetes/pod';
import { fullMessage, type Note } from './basics/note';
import type { Rule } from './rules/rule';
import { describeCeiling } from './rules/cap';
import type { Config } from './settings/config';
import { size, type Sizing } from './sizing/sizing';
import { bindingCap } from './rules/ways-out/permitted';
import type { Workload } from './workloads/read-workload';

export interface Shared {
  readonly sizing: Sizing;
  /** For a rule that goes `byFiguresAlone`. */
  readonly check: (rule: Rule) => readonly Note[];
}

/** The first workload with some figures, and what the rules said of it. */
interface First {
  readonly sizing: Sizing;
  readonly notes: Map<Rule, readonly Note[]>;
}

interface Memory {
  readonly firsts: Map<string, First>;
  /** A repeat adds one, and new figures take one. At zero sharing stops, since it costs more than it saves. */
  credit: number;
}

const FIRST_CREDIT = 256;
const MOST_REMEMBERED = 2048;
const memories = new WeakMap<Config, Memory>();

function containerKey({ name, role, requests, limits }: Container): string {
  let key = `|${role} ${name.length}:${name}`;
  requests.forEach((amount, resource) => (key += ` ${resource.length}:${resource}=${String(amount)}`));
  limits.forEach((amount, resource) => (key += ` ${resource.length}:${resource}<${String(amount)}`));
  return key;
}

/** All that `size` reads of a pod with plain containers. Any other pod has no key, and is sized anew. */
function keyOf(workload: Workload, config: Config): string | undefined {
  const { shape, pod, status, owner, markers, problems, isHelmTest } = workload;
  if (pod === null || pod.podLevel || status || owner || isHelmTest || pod.overhead.size + problems.length > 0)
    return undefined;
  if (markers.pin !== undefined || markers.mesh !== undefined || markers.injected.length + markers.invalid.length > 0)
    return undefined;
  if (pod.containers.some(({ resizePolicy }) => resizePolicy.length > 0)) return undefined;
  const burst = markers.burst === undefined ? '' : markers.burst.value === 'off' ? 'off' : 'on';
  let key = `${shape.group}/${shape.kind} ${burst} ${Number(markers.hasOptIn)}${Number(markers.reservesMemory)}`;
  for (const container of pod.containers) key += containerKey(container);
  // The ways out keep to the cap, which can differ from one workload to the next.
  const cap = bindingCap(workload, config);
  return cap === undefined ? key : `${key}|${describeCeiling(cap)}`;
}

/**
 * Large inputs repeat a few sets of figures: an organisation's presets, or one chart in many namespaces.
 * Workloads with the same set share its sizing and the search for ways out, which are most of the engine's time.
 */
export function sizeOnce(workload: Workload, config: Config): Shared {
  const first = firstOf(workload, config);
  if (first === undefined) return alone(size(workload, config));
  const { title, pod } = first.sizing.workload;
  const check = (rule: Rule): readonly Note[] => {
    let notes = first.notes.get(rule);
    if (notes === undefined) {
      notes = rule
        .check(first.sizing)
        .map((note) => ({ message: fullMessage(note).slice(title.length), path: note.path }));
      first.notes.set(rule, notes);
    }
    return notes.length === 0 ? notes : notes.map(({ message, path }) => ({ message: workload.title + message, path }));
  };
  // The pod is taken too, since the sizing's steps point at its containers.
  return { sizing: { ...first.sizing, workload: { ...workload, pod } }, check };
}

function firstOf(workload: Workload, config: Config): First | undefined {
  const memory = memories.get(config) ?? { firsts: new Map<string, First>(), credit: FIRST_CREDIT };
  if (memory.firsts.size === 0) memories.set(config, memory);
  const key = memory.credit > 0 ? keyOf(workload, config) : undefined;
  if (key === undefined) return undefined;
  const known = memory.firsts.get(key);
  memory.credit += known === undefined ? -1 : 1;
  if (known !== undefined || memory.firsts.size >= MOST_REMEMBERED) return known;
  const first = { sizing: size(workload, config), notes: new Map<Rule, readonly Note[]>() };
  memory.firsts.set(key, first);
  return first;
}

export function alone(sizing: Sizing): Shared {
  return { sizing, check: (rule) => rule.check(sizing) };
}
