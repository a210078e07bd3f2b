import type { Requirements } from './kubernetes/pod';
import { fullMessage, type Note } from './note';
import type { Rule } from './rules/rule';
import type { Config } from './settings/config';
import type { Sizing } from './sizing';

/** What the rules said of the first pod with some figures. */
interface First {
  readonly title: string;
  readonly notes: Map<Rule, readonly Note[]>;
}

const MOST_REMEMBERED = 4096;
const remembered = new WeakMap<Config, Map<string, First>>();

function figuresOf({ name, requests, limits }: Requirements): string {
  return `${name.length}:${name} ${String(requests.get('cpu'))} ${String(requests.get('memory'))} ${String(limits.get('cpu'))} ${String(limits.get('memory'))};`;
}

/** Undefined for a pod with anything beyond plain containers, which is always judged anew. */
function keyOf({
  workload: { apiVersion, kind, pod, markers },
  fit,
  hasTooManyContainers,
}: Sizing): string | undefined {
  if (pod === null || fit === null || hasTooManyContainers || pod.podLevel || markers.injected.length > 0)
    return undefined;
  if (markers.pin !== undefined || markers.mesh !== undefined) return undefined;
  let key = `${apiVersion} ${kind} ${Number(markers.hasOptIn)}${Number(markers.reservesMemory)}`;
  for (const container of pod.containers) key += container.role + figuresOf(container);
  return key;
}

/**
 * Large inputs repeat a few sets of figures: replicas of one pod, or an organisation's presets. The search for a way
 * out is most of the engine's time, so rules that go `byFiguresAlone` make it once for each set.
 */
export function checkerForTwins(sizing: Sizing): (rule: Rule) => readonly Note[] {
  const { config, workload } = sizing;
  const key = keyOf(sizing);
  if (!remembered.has(config)) remembered.set(config, new Map());
  const firsts = remembered.get(config);
  const known = key === undefined ? undefined : firsts?.get(key);
  if (known) return (rule) => retitled(known.notes.get(rule), known.title, workload.title) ?? rule.check(sizing);

  const notes = new Map<Rule, readonly Note[]>();
  if (key !== undefined && firsts && firsts.size < MOST_REMEMBERED) firsts.set(key, { title: workload.title, notes });
  return (rule) => {
    const found = rule.check(sizing).map((note) => ({ message: fullMessage(note), path: note.path }));
    notes.set(rule, found);
    return found;
  };
}

function retitled(notes: readonly Note[] | undefined, from: string, to: string): readonly Note[] | undefined {
  return notes?.length ? notes.map(({ message, path }) => ({ message: to + message.slice(from.length), path })) : notes;
}
