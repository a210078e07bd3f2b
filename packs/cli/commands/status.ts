import { valueAt, type JsonObject } from '../../../policies/util/json';
import { fullMessage, type Note } from '../../../policies/util/note';
import { stateOf, type PodState, type Scheduler } from '../../../policies/status/pod-status';
import { statusReport } from '../../../policies/status/status-report';
import type { ReadError } from '../../../policies/workloads/inventory';
import { lineIn } from '../../../policies/workloads/place';
import { whyNoPod } from '../../../policies/workloads/subject';
import { EXIT, formatFlag, print, type Command } from '../command';
import { paintFor } from '../../formatters/colour';
import { formatJson } from '../../formatters/json';
import { formatStatus } from '../../formatters/status';
import { configFor, SETTINGS_FLAGS } from '../settings';
import { scan } from '../../scan/scan';
import { inputPaths, scanOptionsFor, SEARCH_FLAGS } from '../input-flags';

export const command: Command = {
  usage: ['status PATH…'],
  about:
    "Reads the output of `kubectl get pods -o json` or `-o yaml`, and shows the state of each pod's resize,\n" +
    'the order of retries on each node, and what the scheduler charges. No cluster is contacted.',
  flags: {
    scheduler: { choices: ['kubernetes', 'yunikorn'], help: 'Whose charge to give. Default: kubernetes.' },
    ...formatFlag('text', 'json'),
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
  },
  examples: ['kubectl get pods -A -o json | podfit status -', 'podfit status pods.yaml --scheduler yunikorn'],
  run(args) {
    const config = configFor(args);
    const scheduler = (args.get('scheduler') ?? 'kubernetes') as Scheduler;
    const states: PodState[] = [];
    const faults: ReadError[] = [];
    const { errors } = scan(inputPaths(args), config, scanOptionsFor(args, config), {
      onDocument({ value }, items) {
        for (const item of items.filter(({ workload }) => workload.shape.copies === 'one')) {
          const { workload, root, place } = item;
          const isUnexplained = workload.pod === null && workload.problems.length === 0;
          const problems: readonly Note[] = isUnexplained
            ? [{ message: whyNoPod(workload, config) }]
            : workload.problems;
          for (const problem of problems) {
            faults.push({
              file: place.file,
              line: lineIn(item, problem.path),
              message: `${workload.title}: ${fullMessage(problem)}`,
            });
          }
          const object = valueAt(value, root) as JsonObject;
          if (workload.pod) states.push(stateOf({ object, workload, pod: workload.pod }, scheduler, config.cluster));
        }
      },
    });
    const report = statusReport(states, scheduler, config.cluster, [...errors, ...faults]);
    print(args.get('format') === 'json' ? formatJson(report) : formatStatus(report, paintFor(process.stdout)));
    return report.errors.length > 0 ? EXIT.badInput : EXIT.pass;
  },
};
