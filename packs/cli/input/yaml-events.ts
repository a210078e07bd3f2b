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
 * manifests close a list that way. White space there means nothing, so such lines are indented and parsed again.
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
      const at = error.mark?.position;
      if (error.reason !== UNDER_INDENTED || at === undefined || at >= source.length || parsed > REPAIR_BUDGET) {
        throw describe(first, text, firstLine);
      }
      const lineStart = Math.max(source.lastIndexOf('\n', at - 1), source.lastIndexOf('\r', at - 1)) + 1;
      source = source.slice(0, lineStart) + ' '.repeat(16) + source.slice(lineStart);
    }
  }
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
