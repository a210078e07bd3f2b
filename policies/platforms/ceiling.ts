export interface Ceiling {
  readonly cpu?: number;
  readonly memoryGiB?: number;
}

export interface Ceilings extends Ceiling {
  readonly namespaces?: Readonly<Record<string, Ceiling>>;
}

export function isWithin({ cpu, memoryGiB }: Required<Ceiling>, ceiling: Ceiling): boolean {
  return cpu <= (ceiling.cpu ?? Infinity) && memoryGiB <= (ceiling.memoryGiB ?? Infinity);
}

export function describeCeiling({ cpu, memoryGiB }: Ceiling): string {
  const figures = [cpu === undefined ? [] : `${cpu} vCPU`, memoryGiB === undefined ? [] : `${memoryGiB} GiB`];
  return figures.flat().join(' / ');
}
