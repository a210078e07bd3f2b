import { GIB } from '../../kubernetes/quantity';
import { DEFAULT_CAPABILITIES, type Restriction } from '../restrictions';

const EBS_DRIVERS = ['ebs.csi.aws.com', 'ebs.csi.eks.amazonaws.com', 'kubernetes.io/aws-ebs'];

/** What Fargate refuses. docs/reference/fargate.md has the source of each row. */
export const FARGATE_RESTRICTIONS: readonly Restriction[] = [
  { feature: 'hostNetwork', effect: 'refused', evidence: 'documented' },
  { feature: 'hostPort', effect: 'refused', evidence: 'documented' },
  { feature: 'privileged', effect: 'refused', evidence: 'documented' },
  { feature: 'gpu', effect: 'refused', evidence: 'documented' },
  { feature: 'inferentia', effect: 'refused', evidence: 'documented' },
  { feature: 'otherOs', effect: 'refused', evidence: 'documented' },
  { feature: 'otherArchitecture', effect: 'refused', evidence: 'documented' },
  { feature: 'ephemeralStorage', storage: { max: 175n * GIB }, effect: 'refused', evidence: 'documented' },
  { feature: 'volumeDriver', only: EBS_DRIVERS, words: 'an EBS volume', effect: 'refused', evidence: 'documented' },
  { feature: 'hostPath', effect: 'refused', evidence: 'observed' },
  { feature: 'capabilities', only: ['NET_ADMIN', 'CAP_NET_ADMIN', 'ALL'], effect: 'refused', evidence: 'observed' },
  { feature: 'capabilities', except: DEFAULT_CAPABILITIES, effect: 'may-be-refused', evidence: 'inferred' },
  { feature: 'allowPrivilegeEscalation', effect: 'may-be-refused', evidence: 'observed' },
  { feature: 'hostPID', effect: 'may-be-refused', evidence: 'observed' },
  { feature: 'hostIPC', effect: 'may-be-refused', evidence: 'observed' },
  {
    feature: 'storageClass',
    only: ['gp2', 'gp3'],
    words: 'a StorageClass whose name suggests EBS',
    effect: 'may-be-refused',
    evidence: 'inferred',
  },
];
