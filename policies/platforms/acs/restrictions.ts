import { GIB } from '../../kubernetes/quantity';
import type { Restriction } from '../restrictions';

/** What ACS refuses or turns off. docs/reference/acs.md has the source of each row. */
export const ACS_RESTRICTIONS: readonly Restriction[] = [
  { feature: 'hostPath', effect: 'refused', evidence: 'documented' },
  { feature: 'ephemeralStorage', storage: { max: 512n * GIB }, effect: 'refused', evidence: 'documented' },
  { feature: 'hostNetwork', effect: 'ignored', evidence: 'documented' },
  { feature: 'hostPID', effect: 'ignored', evidence: 'documented' },
  { feature: 'hostIPC', effect: 'ignored', evidence: 'documented' },
];
