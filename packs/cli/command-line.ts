import { quoteForShell } from '../../policies/util/shell';
import type { Flags, ParsedArguments } from './command';

/** npm links a project's own commands here, and a shell does not find them by name. */
const PROJECT_BIN = /^(?!.*[\\/]_npx[\\/]).*[\\/]node_modules[\\/]\.bin[\\/]podfit$/;
/** Matches an assignment such as `db.password=x`. A render works as well with a stand-in for the value. */
const SECRET_ASSIGNMENT = /((?:(?:passw|passphrase|secret|token|credential)\w*|pass|key)=)(\{[^}]*\}|(?:\\.|[^,])+)/gi;
/** Matches a login with a password in any URL. Over HTTP, a name alone may be a token. */
const URL_LOGIN = /(?<=(?:https?|oci):\/\/)[^/,]*@|(?<=:\/\/)[^/,:]*:[^/,]*@/gi;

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
      const shown = values.map((value) => (name === 'set' ? hideAssignments(value) : value).replace(URL_LOGIN, ''));
      // By itself, a value that starts with a hyphen would be read as a flag.
      const toWords = (value: string): string[] => (/^-./.test(value) ? [`--${name}=${value}`] : [`--${name}`, value]);
      return values.length === 0 ? `--${name}` : shown.flatMap(toWords);
    });
  const operands = paths.map((path) => (/^-./.test(path) ? `./${path}` : path));
  return [program, ...[...words, ...given, ...operands].map(quoteForShell)].join(' ');
}

/** The stand-in has the type that Helm gives the value, since the chart's schema or its templates may need that. */
function hideAssignments(assignments: string): string {
  return assignments.replace(SECRET_ASSIGNMENT, (text, key: string, value: string) => {
    if (/^(?:true|false|null)$/.test(value)) return text;
    return key + (/^[1-9]\d*$|^0$/.test(value) ? '1' : value.startsWith('{') ? '{hidden}' : 'hidden');
  });
}
