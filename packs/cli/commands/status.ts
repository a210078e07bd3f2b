import { getValueAt, type JsonObject } from '../../../policies/util/json';
import { formatFullMessage, type Problem } from '../../../policies/util/problem';
import { readPodState, type PodState, type Scheduler } from '../../../policies/status/pod-status';
import { buildStatusReport } from '../../../policies/status/status-report';
import type { ReadError } from '../../../policies/workloads/inventory';
import { getFieldLine } from '../../../policies/workloads/place';
import { describeMissingPod } from '../../../policies/workloads/readable-workload';
import { EXIT, formatFlag, type Command } from '../command';
import { print } from '../output';
import { createTextStyle } from '../../formatters/text-style';
import { formatJson } from '../../formatters/json';
import { formatStatus } from '../../formatters/status';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import { scan } from '../../scan/scan';
import { getInputPaths, buildScanOptions, SEARCH_FLAGS } from '../input-flags';

export const command: Command = {
  usage: ['status PATH…'],
  about:
    "Reads the output of `kubectl get pods -o json` or `-o yaml`. It shows the state of each pod's resize, the " +
    'order in which each node retries deferred resizes, and the CPU and memory that the scheduler reserves for each ' +
    'pod (its charge). No cluster is contacted.',
  flags: {
    scheduler: {
      choices: ['kubernetes', 'yunikorn'],
      help: 'The scheduler whose accounting is shown. Default: kubernetes.',
    },
    ...formatFlag('text', 'json'),
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
  },
  examples: ['kubectl get pods -A -o json | podfit status -', 'podfit status pods.yaml --scheduler yunikorn'],
  run(args) {
    const config = loadConfig(args);
    const scheduler = (args.get('scheduler') ?? 'kubernetes') as Scheduler;
    const states: PodState[] = [];
    const podErrors: ReadError[] = [];
    const { errors } = scan(getInputPaths(args), config, buildScanOptions(args, config), {
      onDocument({ value }, items) {
        for (const item of items.filter(({ workload }) => workload.shape.copies === 'one')) {
          const { workload, root, place } = item;
          const isUnexplained = workload.pod === null && workload.problems.length === 0;
          const problems: readonly Problem[] = isUnexplained
            ? [{ message: describeMissingPod(workload, config) }]
            : workload.problems;
          for (const problem of problems) {
            podErrors.push({
              file: place.file,
              line: getFieldLine(item, problem.path),
              message: `${workload.title}: ${formatFullMessage(problem)}`,
            });
          }
          const object = getValueAt(value, root) as JsonObject;
          if (workload.pod)
            states.push(readPodState({ object, workload, pod: workload.pod }, scheduler, config.cluster));
        }
      },
    });
    const report = buildStatusReport(states, scheduler, config.cluster, [...errors, ...podErrors]);
    print(args.get('format') === 'json' ? formatJson(report) : formatStatus(report, createTextStyle(process.stdout)));
    return report.errors.length > 0 ? EXIT.badInput : EXIT.pass;
  },
};
