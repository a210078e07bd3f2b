import { groupBy } from '../util/group-by';
import type { Problem } from '../util/problem';
import { formatPath } from '../util/path';
import { quoteQuantitiesOnly, type Quote } from '../kubernetes/field-reader';
import { ONE } from '../kubernetes/quantity';
import { guessIntendedMemory, type SmallMemory } from '../kubernetes/small-memory';
import { withWorkloadTitle } from '../workloads/workload';
import { prefixWithObjectTitle } from './cluster-object-errors';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const suspectQuantity: BuiltInRule = {
  id: 'suspect-quantity',
  level: 'warning',
  headline: 'has a memory unit that looks wrong',
  description: 'A memory quantity is too small to start a container, so its unit is likely wrong.',
  details:
    'For memory, `512m` is 512 thousandths of a byte and `512` is 512 bytes. Kubernetes accepts both, and the pod ' +
    'is sized as if it needed no memory. The rule reports a request below 1 MiB and a limit below 4 MiB, other than ' +
    'zero. `1288490188800m`, which is how Kubernetes prints 1.2Gi, is fine. It reads the defaults and maximums of LimitRanges and quotas too.',
  example: { wrong: pod([requesting('500m', '512m')]), right: pod([requesting('500m', '512Mi')]) },
  fixesFields: true,
  check(sizing) {
    const { smallMemory } = sizing.workload;
    if (smallMemory.length === 0) return [];
    // A request and its limit usually have the same typo and must be fixed together, so they get one finding.
    const blocks = groupBy(smallMemory, ({ path }) => formatPath(path.slice(0, -2)));
    return [...blocks.values()].map((quantities) =>
      withWorkloadTitle(sizing, reportSmallMemory(quantities, sizing.options.quote)),
    );
  },
  checkObject: (object) =>
    prefixWithObjectTitle(
      object,
      object.smallMemory.map((quantity) => reportSmallMemory([quantity], quoteQuantitiesOnly)),
    ),
};

function reportSmallMemory(quantities: readonly [SmallMemory, ...SmallMemory[]], quote: Quote): Problem {
  const [{ path, text, amount }, limit] = quantities;
  const bytes = Number(amount) / Number(ONE);
  const also = limit ? `, and its limit is ${quote(limit.text)}` : '';
  const message =
    `${formatPath(path)} is ${quote(text)}, which is ${bytes} ${bytes === 1 ? 'byte' : 'bytes'}${also}: ` +
    'too little to start a container.';
  const edits = quantities.map((quantity) => ({
    path: quantity.path,
    value: guessIntendedMemory(quantity.text) ?? null,
  }));
  if (edits.some(({ value }) => value === null)) return { message: `${message} Give it a unit such as Mi.`, path };
  const meant = [...new Set(edits.map(({ value }) => value))].join(' and ');
  return { message, path, suggestions: [{ text: `write ${meant}, if that is what was meant`, edits }] };
}
