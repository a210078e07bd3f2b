import type { Restriction } from '../restrictions';

/** What ECI refuses. docs/reference/eci.md has the source of each row. */
export const ECI_RESTRICTIONS: readonly Restriction[] = [
  { feature: 'hostPath', effect: 'refused', evidence: 'documented' },
  { feature: 'hostNetwork', effect: 'refused', evidence: 'documented' },
];
