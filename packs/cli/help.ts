import { alignColumns } from '../../policies/util/columns';
import { PLATFORM_IDS } from '../../policies/platforms';
import type { Command } from './command';

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const EXIT_CODES = 'Exit codes: 0 pass, 1 policy failure, 2 bad input or usage.';

export function formatCommandHelp({ usage, about, flags, examples }: Command): string[] {
  const rows = Object.entries(flags).map(([name, { short, value, choices, help }]) => [
    [short ? `-${short},` : [], `--${name}`, choices?.join('|') ?? value ?? []].flat().join(' '),
    help,
  ]);
  return [
    'Usage:',
    ...indent(usage.map((form) => `podfit ${form}`)),
    '',
    about,
    '',
    'Flags:',
    ...indent(alignColumns(rows)),
    '',
    'Examples:',
    ...indent(examples),
    '',
    EXIT_CODES,
  ];
}

export function formatMainHelp(commands: readonly (readonly [name: string, summary: string])[]): string[] {
  return [
    'podfit sizes Kubernetes pods for a serverless platform before the deploy.',
    `The platforms are ${PLATFORM_IDS.join(', ')}. The first is the default.`,
    '',
    'Usage: podfit COMMAND [FLAGS]',
    '',
    'Commands:',
    ...indent(alignColumns(commands)),
    '',
    'Examples:',
    ...indent([
      'podfit check manifests/',
      'helm template ./chart | podfit check -',
      'podfit flavors --cpu 6 --memory 15Gi',
    ]),
    '',
    '`podfit COMMAND --help` gives its flags, and `podfit --version` the version.',
    EXIT_CODES,
  ];
}
