/**
 * Indexes items by the path of their file or cdk8s construct, to find the items nearest to a given path. This decides
 * which object is meant when several have the same name.
 */
export class ProximityIndex<Item> {
  /** For each file and each folder above it, this holds the items that are the fewest levels below it. */
  private readonly under = new Map<string, { depth: number; items: Item[] }>();

  add(location: string, item: Item): void {
    for (const [depth, folder] of listAncestorPaths(location).entries()) {
      const known = this.under.get(folder);
      if (known === undefined || depth < known.depth) this.under.set(folder, { depth, items: [item] });
      else if (depth === known.depth) known.items.push(item);
    }
  }

  /** Returns the items in the same file, or else in the closest folder. Equally near items are in the order added. */
  nearest(location: string): readonly Item[] {
    for (const folder of listAncestorPaths(location)) {
      const known = this.under.get(folder);
      if (known !== undefined) return known.items;
    }
    return [];
  }
}

/** Builds one `ProximityIndex` for each key. */
export function indexByProximity<Item extends { readonly location: string }>(
  items: Iterable<Item>,
  getKey: (item: Item) => string,
): Map<string, ProximityIndex<Item>> {
  const groups = new Map<string, ProximityIndex<Item>>();
  for (const item of items) {
    const key = getKey(item);
    const group = groups.get(key) ?? new ProximityIndex<Item>();
    group.add(item.location, item);
    groups.set(key, group);
  }
  return groups;
}

function listAncestorPaths(location: string): string[] {
  const steps = location.split(/[\\/]/).filter((step) => step !== '.');
  return [...steps.map((_, up) => steps.slice(0, steps.length - up).join('/')), ''];
}
