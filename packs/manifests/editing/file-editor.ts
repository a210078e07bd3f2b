import type { Part } from '../document';
import { Lines } from '../lines';
import { editDocument, type Group, type Outcome } from './edit-document';
import { SEALED, sealsIn } from '../../fix/sops';
import type { Splice } from './splices';

/** Lines and columns count from 1, and the end lies after the last character, as in SARIF. Columns are UTF-16 units. */
export interface Region {
  readonly startLine: number;
  readonly startColumn: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Edits with paths from a document's root, and whatever else the caller wants back with their outcome. */
interface Request {
  readonly edits: Group;
}

/** Works out splices for the documents of one file, with offsets in the file's text. It applies none. */
export class FileEditor {
  private readonly lines: Lines;
  private readonly isSealed: (document: Part) => boolean;

  constructor(text: string, isPipe = false) {
    this.isSealed = sealsIn(text, isPipe);
    this.lines = new Lines(text);
  }

  /** For groups that are all to be applied, at most one for each object. */
  together<Due extends Request>(document: Part, requests: readonly Due[]): Map<Due, Outcome> {
    if (requests.length === 0) return new Map();
    const outcomes = this.isSealed(document)
      ? []
      : editDocument(
          document.text,
          requests.map(({ edits }) => edits),
        );
    const inFile = ({ start, end, text }: Splice): Splice => ({
      start: document.start + start,
      end: document.start + end,
      text,
    });
    return new Map(
      requests.map((request, index) => {
        const outcome = outcomes[index] ?? SEALED;
        return [request, typeof outcome === 'string' ? outcome : outcome.map(inFile)];
      }),
    );
  }

  /** For groups that are each offered alone, such as the fixes of a report. */
  apart<Due extends Request>(document: Part, requests: readonly Due[]): Map<Due, Outcome> {
    // A List's items do not touch, so one reading of it serves a group of each.
    const rounds: Due[][] = [];
    const taken = new Map<unknown, number>();
    for (const request of requests) {
      const [head, next] = request.edits[0]?.path ?? [];
      const item = head === 'items' ? next : typeof head === 'number' && head;
      const round = taken.get(item) ?? 0;
      taken.set(item, round + 1);
      (rounds[round] ??= []).push(request);
    }
    return new Map(rounds.flatMap((round) => [...this.together(document, round)]));
  }

  regionOf({ start, end }: Splice): Region {
    const { lines } = this;
    return {
      startLine: lines.lineAt(start),
      startColumn: lines.columnAt(start),
      endLine: lines.lineAt(end),
      endColumn: lines.columnAt(end),
    };
  }
}
