import type { Report } from '../../policies/report/report';
import { EXIT, type ParsedArguments, type ExitCode, type Flags } from './command';

export const FAIL_ON_FLAG: Flags = {
  'fail-on': {
    choices: ['error', 'warning'],
    help: 'The lowest level of finding that fails the run with exit 1. Default: error.',
  },
};

/** Whether a finding of this level fails the run. */
export function isFailing(level: string, args: ParsedArguments): boolean {
  return level === 'error' || level === args.get('fail-on');
}

/** Input that could not be read outranks any finding, because the report is then incomplete. */
export function getExitCode({ workloads, findings, errors }: Report, args: ParsedArguments): ExitCode {
  if (errors.length > 0) return EXIT.badInput;
  const fails = (list: Report['findings']): boolean => list.some(({ level }) => isFailing(level, args));
  return fails(findings) || workloads.some((workload) => fails(workload.findings)) ? EXIT.failure : EXIT.pass;
}
