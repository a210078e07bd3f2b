/** Things by where they are written, to find those nearest to a place. A place is a file's or a construct's path. */
export class Nearby<Item> {
  /** For each file and each folder above it, the items that lie least deep there. */
  private readonly under = new Map<string, { depth: number; items: Item[] }>();

  add(place: string, item: Item): void {
    for (const [depth, folder] of outwardFrom(place).entries()) {
      const known = this.under.get(folder);
      if (known === undefined || depth < known.depth) this.under.set(folder, { depth, items: [item] });
      else if (depth === known.depth) known.items.push(item);
    }
  }

  /** Those in the same file, or else in the closest folder. Several are equally near, and in the order added. */
  nearest(place: string): readonly Item[] {
    for (const folder of outwardFrom(place)) {
      const known = this.under.get(folder);
      if (known !== undefined) return known.items;
    }
    return [];
  }
}

/** One `Nearby` for each key. */
export function groupNearby<Item extends { readonly place: string }>(
  items: Iterable<Item>,
  keyOf: (item: Item) => string,
): Map<string, Nearby<Item>> {
  const groups = new Map<string, Nearby<Item>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? new Nearby<Item>();
    group.add(item.place, item);
    groups.set(key, group);
  }
  return groups;
}

function outwardFrom(place: string): string[] {
  const steps = place.split(/[\\/]/).filter((step) => step !== '.');
  return [...steps.map((_, up) => steps.slice(0, steps.length - up).join('/')), ''];
}
