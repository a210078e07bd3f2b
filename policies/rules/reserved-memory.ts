import { MEMORY_RESERVATION } from '../platforms/cci/keys';
import { askPlatform } from './ask-platform';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const reservedMemory: BuiltInRule = {
  id: 'reserved-memory',
  level: 'info',
  headline: 'gets less memory than it asks for',
  description: 'The need fits the flavor, but not the part of its memory that containers can use.',
  details:
    'In a flavor above 2 GiB, CCI keeps 400 MiB and another 20 MiB for each GiB: 4 GiB leaves 3616 MiB. The pod ' +
    'starts, but can run out of memory below its limit. `resource.cci.io/memory-reservation: "true"` adds 1 GiB ' +
    'to the need.',
  example: {
    wrong: pod([requesting('1', '4Gi')]),
    right: pod([requesting('1', '4Gi')], { [MEMORY_RESERVATION]: 'true' }),
  },
  check: askPlatform('reserved-memory'),
};
