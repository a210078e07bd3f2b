import { stateOf, type PodState, type Scheduler } from '../../../policies/status/pod-status';
import { statusReport } from '../../../policies/status/status-report';
import { whyNoPod } from '../../../policies/workloads/subject';
import { valueAt, type JsonObject } from '../../../policies/basics/json';
import { fullMessage, type Note } from '../../../policies/basics/note';
import { findObjects } from '../../../policies/workloads/objects';
import { EXIT, formatFlag, print, type Command } from '../command';
import { readFiles } from '../input/files';
import { paintFor } from '../output/colour';
import { formatJson } from '../output/json';
import { formatStatus } from '../output/status';
import { inputPaths, Scan } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS } from '../settings';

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
    const scan = new Scan(config);
    const states: PodState[] = [];
    for (const file of readFiles(inputPaths(args), searchFor(args, config))) {
      scan.read(file, ({ value, lineOf }) => {
        for (const found of findObjects(value, config)) {
          if (found.type !== 'workload' || found.workload.shape.copies !== 'one') continue;
          const { workload, root } = found;
          const isUnexplained = workload.pod === null && workload.problems.length === 0;
          const problems: readonly Note[] = isUnexplained
            ? [{ message: whyNoPod(workload, config) }]
            : workload.problems;
          for (const problem of problems) {
            const line = lineOf([...root, ...(problem.path ?? [])]);
            scan.survey.recordError({
              file: file.source.name,
              line,
              message: `${workload.title}: ${fullMessage(problem)}`,
            });
          }
          const object = valueAt(value, root) as JsonObject;
          if (workload.pod) states.push(stateOf({ object, workload, pod: workload.pod }, scheduler, config.cluster));
        }
      });
    }
    const report = statusReport(states, scheduler, config.cluster, scan.finish().errors);
    print(args.get('format') === 'json' ? formatJson(report) : formatStatus(report, paintFor(process.stdout)));
    return report.errors.length > 0 ? EXIT.badInput : EXIT.pass;
  },
};
