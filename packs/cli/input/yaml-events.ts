import { parseEvents, YAMLException, type Event } from 'js-yaml';
import { InputError } from '../../../policies/input-error';
import { lineFinder } from './document';
import { MAX_DEPTH, tooDeep } from './limits';

export interface Parsed {
  readonly events: readonly Event[];
  /** What the events' offsets refer to. It has the same lines as the text given. */
  readonly source: string;
}

const UNDER_INDENTED = 'deficient indentation';
/** What text copied from a page brings along. The parser's own reason would not name it. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/^```/m, 'the line is a Markdown code fence. Remove it'],
  [/^[ -]*(?:[\w./-]+:)?\u00a0/m, 'the line has a no-break space. Use a plain one'],
];
/** Each repair parses again, so the characters parsed in all are bounded. */
const REPAIR_BUDGET = 50_000_000;

/**
 * kubectl lets a bracket or a quote continue on a line that is indented less than YAML 1.2 demands, and many
 * manifests close a list that way. It also takes a comment with no space after a bracket or a quote. White space
 * there means nothing, so it is added and the text is parsed again.
 */
export function parseYaml(text: string, firstLine: number): Parsed {
  let source = text;
  let first: YAMLException | undefined;
  for (let parsed = 0; ; parsed += source.length) {
    try {
      return { events: parseEvents(source, { maxDepth: MAX_DEPTH }), source };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      first ??= error;
      const repaired = parsed > REPAIR_BUDGET ? undefined : repair(source, error);
      if (repaired === undefined) throw describe(first, text, firstLine);
      source = repaired;
    }
  }
}

function repair(source: string, { reason, mark }: YAMLException): string | undefined {
  const at = mark?.position ?? source.length;
  if (at >= source.length) return undefined;
  if (/^[[\]{}"',]#/.test(source.slice(at - 1, at + 1))) return `${source.slice(0, at)} ${source.slice(at)}`;
  if (reason !== UNDER_INDENTED) return undefined;
  const lineStart = Math.max(source.lastIndexOf('\n', at - 1), source.lastIndexOf('\r', at - 1)) + 1;
  return source.slice(0, lineStart) + ' '.repeat(16) + source.slice(lineStart);
}

/** The parser's message has an excerpt, and some of its reasons quote the text. Either could show a secret. */
function describe({ reason, mark }: YAMLException, text: string, firstLine: number): InputError {
  const line = lineFinder(text, firstLine)(Math.min(mark?.position ?? 0, text.trimEnd().length));
  if (reason.includes('maxDepth')) return tooDeep(line);
  if (reason === UNDER_INDENTED)
    return new InputError('This is not valid YAML: a bracket or a quote is not closed by here.', line);
  const slip = SLIPS.find(([pattern]) => pattern.test(text));
  if (slip)
    return new InputError(`This is not valid YAML: ${slip[1]}.`, lineFinder(text, firstLine)(text.search(slip[0])));
  const cause = /\btag\b/.test(reason) ? 'a value starts with "!" but is no valid tag. Quote it' : reason;
  return new InputError(`This is not valid YAML: ${cause}.`, line);
}
