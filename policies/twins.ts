import type { Container } from './kubernetes/pod';
import { fullMessage, type Note } from './note';
import type { Rule } from './rules/rule';
import type { Config } from './settings/config';
import { size, type Sizing } from './sizing';
import type { Workload } from './workload';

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

const MOST_REMEMBERED = 2048;
const remembered = new WeakMap<Config, Map<string, First>>();

function containerKey({ name, role, requests, limits }: Container): string {
  let key = `|${role} ${name.length}:${name}`;
  requests.forEach((amount, resource) => (key += ` ${resource.length}:${resource}=${String(amount)}`));
  limits.forEach((amount, resource) => (key += ` ${resource.length}:${resource}<${String(amount)}`));
  return key;
}

/** All that `size` reads of a pod with plain containers. Any other pod has no key, and is sized anew. */
function keyOf({ shape, pod, status, owner, markers, problems }: Workload): string | undefined {
  if (pod === null || pod.podLevel || status || owner || pod.overhead.size + problems.length > 0) return undefined;
  if (markers.pin !== undefined || markers.mesh !== undefined || markers.injected.length + markers.invalid.length > 0)
    return undefined;
  if (pod.containers.some(({ resizePolicy }) => resizePolicy.length > 0)) return undefined;
  const burst = markers.burst === undefined ? '' : markers.burst.value === 'off' ? 'off' : 'on';
  let key = `${shape.group}/${shape.kind} ${burst} ${Number(markers.hasOptIn)}${Number(markers.reservesMemory)}`;
  for (const container of pod.containers) key += containerKey(container);
  return key;
}

/**
 * Large inputs repeat a few sets of figures: an organisation's presets, or one chart in many namespaces.
 * Workloads with the same set share its sizing and the search for ways out, which are most of the engine's time.
 */
export function sizeOnce(workload: Workload, config: Config): Shared {
  const firsts = remembered.get(config) ?? new Map<string, First>();
  if (firsts.size === 0) remembered.set(config, firsts);
  const key = keyOf(workload);
  const known = key === undefined ? undefined : firsts.get(key);
  if (known === undefined && (key === undefined || firsts.size >= MOST_REMEMBERED))
    return alone(size(workload, config));
  const first = known ?? { sizing: size(workload, config), notes: new Map<Rule, readonly Note[]>() };
  if (known === undefined && key !== undefined) firsts.set(key, first);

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
  return { sizing: known ? { ...known.sizing, workload: { ...workload, pod } } : first.sizing, check };
}

export function alone(sizing: Sizing): Shared {
  return { sizing, check: (rule) => rule.check(sizing) };
}
