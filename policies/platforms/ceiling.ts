/** An upper bound from the `maxFlavor` or `budget` setting. A resource that is left out has no bound. */
export interface Ceiling {
  readonly cpu?: number;
  readonly memoryGiB?: number;
}

/** A ceiling, with separate ones for some namespaces. */
export interface Ceilings extends Ceiling {
  readonly namespaces?: Readonly<Record<string, Ceiling>>;
}

export function isWithinCeiling({ cpu, memoryGiB }: Required<Ceiling>, ceiling: Ceiling): boolean {
  return cpu <= (ceiling.cpu ?? Infinity) && memoryGiB <= (ceiling.memoryGiB ?? Infinity);
}

export function describeCeiling({ cpu, memoryGiB }: Ceiling): string {
  const bounds = [cpu === undefined ? [] : `${cpu} vCPU`, memoryGiB === undefined ? [] : `${memoryGiB} GiB`];
  return bounds.flat().join(' / ');
}
