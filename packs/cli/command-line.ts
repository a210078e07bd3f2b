import { quoteForShell } from '../../policies/util/shell';
import type { Flags, ParsedArguments } from './command';

/** npm links a project's own commands here, and a shell does not find them by name. */
const PROJECT_BIN = /^(?!.*[\\/]_npx[\\/]).*[\\/]node_modules[\\/]\.bin[\\/]podfit$/;
/** Matches an assignment such as `db.password=x`. A render works as well with a stand-in for the value. */
const SECRET_ASSIGNMENT = /((?:(?:passw|passphrase|secret|token|credential)\w*|pass|key)=)(?:\\.|[^,])+/gi;
const URL_LOGIN = /(?<=^(?:https?|oci):\/\/)[^/@]*@/i;

/**
 * Builds a command for the user to paste: podfit with `words`, those of `flags` that this run was given, and the
 * paths. Reports are often published, so a password in a flag's value is left out.
 */
export function formatCommandLine(
  words: readonly string[],
  args: ParsedArguments,
  flags: Flags,
  paths: readonly string[],
): string {
  const program = PROJECT_BIN.test(process.argv[1] ?? '') ? 'npx --no-install podfit' : 'podfit';
  const given = Object.keys(flags)
    .filter(args.has)
    .flatMap((name) => {
      const values = args.all(name);
      return values.length === 0 ? `--${name}` : values.flatMap((value) => [`--${name}`, hideSecrets(value)]);
    });
  const operands = paths.map((path) => (/^-./.test(path) ? `./${path}` : path));
  return [program, ...[...words, ...given, ...operands].map(quoteForShell)].join(' ');
}

function hideSecrets(value: string): string {
  return value
    .replace(URL_LOGIN, '')
    .replace(SECRET_ASSIGNMENT, (text, key: string) => (/=(?:true|false)$/.test(text) ? text : `${key}hidden`));
}
