import { GIB, MIB } from '../../kubernetes/quantity';
import { DEFAULT_CAPABILITIES, type Restriction } from '../restrictions';

/** What Autopilot refuses. docs/reference/autopilot.md has the source of each row. */
export const AUTOPILOT_RESTRICTIONS: readonly Restriction[] = [
  {
    feature: 'ephemeralStorage',
    storage: { max: 10n * GIB, unstated: GIB, unstatedInDaemonSet: 100n * MIB },
    effect: 'refused',
    evidence: 'documented',
  },
  { feature: 'privileged', effect: 'needs-approval', evidence: 'documented' },
  { feature: 'hostNetwork', effect: 'needs-approval', evidence: 'observed' },
  { feature: 'hostPID', effect: 'needs-approval', evidence: 'observed' },
  { feature: 'hostIPC', effect: 'needs-approval', evidence: 'inferred' },
  { feature: 'hostPort', effect: 'needs-approval', evidence: 'observed' },
  { feature: 'hostPath', exceptReadOnlyIn: '/var/log/', effect: 'needs-approval', evidence: 'observed' },
  {
    feature: 'capabilities',
    except: [...DEFAULT_CAPABILITIES, 'SYS_PTRACE'],
    effect: 'needs-approval',
    evidence: 'observed',
  },
];
