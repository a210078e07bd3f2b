import { formatTitle, type Identity } from '../../policies/workloads/identity';

/** Returns one title for a workload that several targets deploy under different names or namespaces. */
export function formatGroupTitle([first, ...others]: readonly [Identity, ...Identity[]]): string {
  const namespace = others.every((other) => other.namespace === first.namespace) ? first.namespace : null;
  return formatTitle({
    ...first,
    namespace,
    name: others.reduce((name, other) => mergeNames(name, other.name), first.name),
  });
}

/** `dev-web` and `prod-web` give `*-web`. */
function mergeNames(name: string, other: string): string {
  if (name === other) return name;
  const [own, others] = [name.split('-'), other.split('-')];
  const head = own.findIndex((word, index) => word !== others[index]);
  const tail = own.toReversed().findIndex((word, index) => word !== others.at(-1 - index));
  // One name may be the other with a prefix or a suffix.
  if (tail < 0) return `*${name}`.replace('**', '*');
  if (head < 0) return `${name}*`.replace('**', '*');
  return [...own.slice(0, head), '*', ...own.slice(own.length - tail)].join('-');
}
