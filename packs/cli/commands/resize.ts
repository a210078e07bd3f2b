import { InputError } from '../../../policies/util/input-error';
import { applyKubectlPatch, type PatchType } from '../../../policies/resize/patch';
import { buildResizePlan } from '../../../policies/resize/plan-resize';
import type { Config } from '../../../policies/settings/config';
import { requireOneWorkload, type ReadableWorkload } from '../../../policies/workloads/readable-workload';
import { EXIT, formatFlag, type ParsedArguments, type Command } from '../command';
import { print } from '../output';
import { parseValue, readText, readValues } from '../../scan/values';
import { createTextStyle } from '../../formatters/text-style';
import { formatJson } from '../../formatters/json';
import { formatResize } from '../../formatters/resize';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import { toSearchOptions } from '../../scan/options';
import { ALLOW_EMPTY_FLAG, buildScanOptions } from '../input-flags';

export const command: Command = {
  usage: ['resize BEFORE --to AFTER', 'resize BEFORE --patch PATCH'],
  about:
    'Says whether Kubernetes would change the requests and limits of a running pod in place, and which containers ' +
    'would restart. BEFORE and AFTER are files with one Pod or workload each. No cluster is contacted. If ' +
    'Kubernetes would refuse the resize, the exit code is 1.',
  flags: {
    to: { value: 'AFTER', help: 'The whole manifest after the change.' },
    patch: { value: 'PATCH', short: 'p', help: 'The change as kubectl patch takes it, or a file that holds it.' },
    'patch-file': { value: 'FILE', help: 'A file that holds the patch.' },
    type: {
      choices: ['strategic', 'merge', 'json'],
      help: 'The type of the patch, as in kubectl. Default: json for a list, and otherwise strategic.',
    },
    node: { value: 'FILE', help: "The pod's Node, to say whether the change fits there." },
    pods: { value: 'FILE', help: 'With --node, the other Pods that run on that node.' },
    ...formatFlag('text', 'json'),
    ...SETTINGS_FLAGS,
    ...ALLOW_EMPTY_FLAG,
  },
  examples: [
    'podfit resize pod.yaml --to larger.yaml --kubernetes 1.34',
    `podfit resize pod.yaml --patch '{"spec":{"resources":{"limits":{"cpu":"4"}}}}'`,
    'kubectl get pod web -o yaml | podfit resize - --to larger.yaml --node node.yaml --pods pods.yaml',
  ],
  run(args) {
    const [path, extra] = args.positionals;
    if (path === undefined || extra !== undefined) throw new InputError('Name one file, the pod before the change.');
    const config = loadConfig(args);
    const search = toSearchOptions(buildScanOptions(args, config), config);
    const before = requireOneWorkload(readValues(path, search), path, config);
    const [node, pods] = [args.get('node'), args.get('pods')].map((file) =>
      file === undefined ? undefined : readValues(file, search),
    );
    const plan = buildResizePlan(before, readAfter(before, args, config), config, { node, pods });
    print(
      args.get('format') === 'json'
        ? formatJson(plan)
        : formatResize(plan, before.workload.title, config.platform.profile, createTextStyle(process.stdout)),
    );
    return plan.allowed ? EXIT.pass : EXIT.failure;
  },
};

function readAfter(before: ReadableWorkload, args: ParsedArguments, config: Config): ReadableWorkload {
  const given = ['to', 'patch', 'patch-file'].filter(args.has);
  const [flag = ''] = given;
  if (given.length !== 1) throw new InputError('Give the change with one of --to, --patch and --patch-file.');
  const value = args.get(flag) ?? '';
  if (flag === 'to')
    return requireOneWorkload(
      readValues(value, toSearchOptions(buildScanOptions(args, config), config)),
      value,
      config,
    );
  const isInline = flag === 'patch' && /^\s*[{[]|:\s/.test(value);
  const patch = isInline ? parseValue(value, '--patch') : parseValue(readText(value), value);
  return applyKubectlPatch(before, patch, args.get('type') as PatchType | undefined, config);
}
