/** How many Applications, releases, kustomizations and charts were sized in full, and how many were not. */
export interface Coverage {
  readonly sized: number;
  readonly notSized: number;
}

export function addCoverage(parts: readonly (Coverage | undefined)[]): Coverage {
  const add = (key: keyof Coverage): number => parts.reduce((sum, part) => sum + (part?.[key] ?? 0), 0);
  return { sized: add('sized'), notSized: add('notSized') };
}

/**
 * Returns the sentence that ends a report if the run sized nothing or only a part, so that a green result is not taken
 * for a full one.
 */
export function describeCoverage(report: { workloads: readonly unknown[]; coverage?: Coverage }): string | undefined {
  const { sized = 0, notSized = 0 } = report.coverage ?? {};
  const isEmpty = report.workloads.length === 0;
  if (notSized === 0) return isEmpty ? 'Nothing was sized.' : undefined;
  const verb = notSized === 1 ? 'was' : 'were';
  const part = `${notSized} of ${sized + notSized} Applications, releases, kustomizations and charts ${verb} not sized`;
  if (!isEmpty) return `${part} in full.`;
  return `Nothing was sized: ${part}${sized === 0 ? '' : ', and the rest have no workload'}.`;
}
