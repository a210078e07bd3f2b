import { alignColumns, DEFAULT_WIDTH } from '../../policies/util/columns';
import { wrap } from '../../policies/util/wrap';
import { PLATFORM_IDS } from '../../policies/platforms';
import type { Command } from './command';

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const EXIT_CODES = 'Exit codes: 0 pass, 1 a finding fails the run, 2 bad input, bad usage, or a write that failed.';

export function formatCommandHelp({ usage, about, flags, examples }: Command): string[] {
  const rows = Object.entries(flags).map(([name, { short, value, choices, help }]) => [
    [short ? `-${short},` : [], `--${name}`, choices?.join('|') ?? value ?? []].flat().join(' '),
    help,
  ]);
  return [
    'Usage:',
    ...indent(usage.map((form) => `podfit ${form}`)),
    '',
    ...about
      .split('\n')
      .flatMap((paragraph, index) => [...(index === 0 ? [] : ['']), ...wrap(paragraph, DEFAULT_WIDTH)]),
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
    'A platform rounds what a pod needs up to a fixed size, its flavor, and bills that. It refuses a pod',
    'that fits no flavor. A pin is an annotation that chooses the flavor.',
    '',
    'Usage: podfit COMMAND [FLAGS]',
    '',
    'Commands:',
    ...indent(alignColumns(commands)),
    '',
    'Examples:',
    ...indent([
      'podfit check manifests/',
      'podfit check . --render',
      'helm template ./chart | podfit check -',
      'podfit flavors --cpu 6 --memory 15Gi',
    ]),
    '',
    '`podfit COMMAND --help` lists the flags of a command. `podfit --version` prints the version.',
    EXIT_CODES,
  ];
}
