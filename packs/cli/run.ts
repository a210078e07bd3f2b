import { InputError } from '../../policies/util/input-error';
import { suggestName } from '../../policies/util/nearest';
import { printable } from '../../policies/util/printable';
import { resetStandardInput } from '../manifests/files/sources';
import { EXIT, parseArguments, type Command, type ExitCode } from './command';
import { print } from './output';
import { formatCommandHelp, formatMainHelp } from './help';
import { readOwnPackage } from '../util/installation';
import { describeSystemError, isSystemError } from '../util/system-error';

interface CommandModule {
  readonly command: Command;
}

/** Each command is loaded only when it runs, which keeps start-up short. */
const COMMANDS = new Map<string, readonly [about: string, load: () => Promise<CommandModule>]>([
  [
    'check',
    [
      'Size the workloads in manifests, and report what would be refused or wasted',
      () => import('./commands/check.js'),
    ],
  ],
  [
    'explain',
    ["Show how one workload's flavor is worked out, or describe a rule", () => import('./commands/explain.js')],
  ],
  ['fix', ['Write flavor annotations into the manifests, and apply suggestions', () => import('./commands/fix.js')]],
  ['fn', ['Add flavor annotations during a Kustomize build, as a KRM function', () => import('./commands/fn.js')]],
  [
    'post-render',
    ['Add flavor annotations during a Helm render, as a post-renderer', () => import('./commands/post-render.js')],
  ],
  [
    'diff',
    [
      'Compare two versions: flavors, cost, new findings, and which pods are replaced',
      () => import('./commands/diff.js'),
    ],
  ],
  [
    'compare',
    ['Size the same workloads on every platform, with totals and costs', () => import('./commands/compare.js')],
  ],
  [
    'resize',
    [
      'Say whether Kubernetes can resize a running pod in place, and what restarts',
      () => import('./commands/resize.js'),
    ],
  ],
  [
    'status',
    [
      "Show the state of each running pod's resize, and what the scheduler reserves for it",
      () => import('./commands/status.js'),
    ],
  ],
  [
    'flavors',
    ["List a platform's flavors, or find the one for given CPU and memory", () => import('./commands/flavors.js')],
  ],
  ['init', ['Write a podfit.yaml, or a CrossGuard pack for an organisation', () => import('./commands/init.js')]],
]);
const SUMMARIES = [...COMMANDS].map(([name, [about]]): [string, string] => [name, about]);

async function dispatch([name, ...args]: readonly string[]): Promise<ExitCode> {
  if (name === 'help' && args[0] !== undefined) return dispatch([args[0], '--help']);
  if (name === undefined) {
    print(formatMainHelp(SUMMARIES), process.stderr);
    return EXIT.badInput;
  }
  if (['help', '--help', '-h', '--version', '-v'].includes(name)) {
    print(name.includes('-v') ? [readOwnPackage().version] : formatMainHelp(SUMMARIES));
    return EXIT.pass;
  }
  const [, load] = COMMANDS.get(name) ?? [];
  if (load === undefined) {
    const hint = name.startsWith('-') ? 'Flags go after the command.' : suggestName(name, [...COMMANDS.keys()]);
    throw new InputError(`"${name}" is not a command. ${hint}`);
  }
  const { command } = await load();
  const parsed = parseArguments(args, { ...command.flags, help: { short: 'h', help: '' } });
  if (!parsed.has('help')) return command.run(parsed);
  print(formatCommandHelp(command));
  return EXIT.pass;
}

export function printError(message: string): void {
  try {
    print([`podfit: ${printable(message)}`], process.stderr);
  } catch {
    // Standard error cannot be written either, so only the exit code is left to report the failure.
  }
}

function describeError(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return isSystemError(error) ? describeSystemError(error) : `An internal error stopped podfit: ${String(error)}`;
}

/** Runs one command line and gives its exit code. It never throws. `stdin` is a file descriptor. */
export async function runCommand(args: readonly string[], stdin = 0): Promise<ExitCode> {
  resetStandardInput(stdin);
  try {
    return await dispatch(args);
  } catch (error) {
    printError(describeError(error));
    // Node's own exit code for a crash is 1, which would look like a finding.
    return EXIT.badInput;
  }
}
