import { parseArgs } from 'node:util';
import { InputError } from '../../policies/util/input-error';
import { suggestName } from '../../policies/util/nearest';

export const EXIT = { pass: 0, failure: 1, badInput: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export interface Flag {
  /** The value's name in the help, such as `FILE`. A flag with neither this nor `choices` is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly repeats?: boolean;
  readonly short?: string;
  readonly help: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface ParsedArguments {
  readonly positionals: readonly string[];
  /** The value of a flag, or undefined if it was not given. */
  readonly get: (flag: string) => string | undefined;
  /** Each value of a flag that repeats. */
  readonly all: (flag: string) => readonly string[];
  readonly has: (flag: string) => boolean;
}

export interface Command {
  /** The forms of the command line, without the word `podfit`. */
  readonly usage: readonly string[];
  readonly about: string;
  readonly flags: Flags;
  readonly examples: readonly string[];
  run(args: ParsedArguments): ExitCode | Promise<ExitCode>;
}

function takesValue({ value, choices }: Flag): boolean {
  return value !== undefined || choices !== undefined;
}

export function parseArguments(args: readonly string[], flags: Flags): ParsedArguments {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => [
      name,
      { type: takesValue(flag) ? ('string' as const) : ('boolean' as const), ...(flag.short && { short: flag.short }) },
    ]),
  );
  // Strict mode is off, because the errors below are clearer than Node's.
  const { positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const given = new Map<string, string | undefined>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    if (flag === undefined) {
      const names = Object.keys(flags).map((known) => `--${known}`);
      throw new InputError(`${rawName} is not a flag of this command. ${suggestName(rawName, names)}`);
    }
    if (!takesValue(flag) && value !== undefined) throw new InputError(`${rawName} takes no value.`);
    if (takesValue(flag) && (value === undefined || value.startsWith('--')))
      throw new InputError(`${rawName} needs a value.`);
    if (value !== undefined && flag.choices?.includes(value) === false) {
      throw new InputError(`${rawName} is "${value}", but must be one of ${flag.choices.join(', ')}.`);
    }
    if (takesValue(flag) && !flag.repeats && given.has(name) && given.get(name) !== value)
      throw new InputError(`${rawName} is given twice.`);
    given.set(name, value);
  }
  const all = (flag: string): string[] =>
    tokens.flatMap((token) => (token.kind === 'option' && token.name === flag ? (token.value ?? []) : []));
  return { positionals, get: (flag) => given.get(flag), all, has: (flag) => given.has(flag) };
}

export function formatFlag(...formats: string[]): Flags {
  return { format: { choices: formats, help: `The output format. Default: ${formats[0] ?? ''}.` } };
}
