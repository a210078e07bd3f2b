import type { Part } from '../document';
import { Lines } from '../lines';
import { editDocument, type Group, type Outcome } from './edit-document';
import { SEALED, sealsIn } from './sops';
import type { Splice } from './splices';

/** A range of text as in SARIF: 1-based, with the end after the last character, and columns in UTF-16 units. */
export interface Region {
  readonly startLine: number;
  readonly startColumn: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Edits whose paths start at a document's root. Callers may add fields, since the request keys the result. */
interface Request {
  readonly edits: Group;
}

/**
 * Computes the splices that edit the documents of one file, as offsets in the whole file. It applies none of them, and
 * declines any edit of a file that SOPS has encrypted.
 */
export class FileEditor {
  private readonly lines: Lines;
  private readonly isSealed: (document: Part) => boolean;

  constructor(text: string, isPipe = false) {
    this.isSealed = sealsIn(text, isPipe);
    this.lines = new Lines(text);
  }

  /** Computes splices that will all be applied. There may be at most one request for each object. */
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

  /** Computes splices for requests that are each offered on their own, such as the fixes in a SARIF report. */
  apart<Due extends Request>(document: Part, requests: readonly Due[]): Map<Due, Outcome> {
    // The items of a List never overlap, so each round parses the document once and serves one request of every item.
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
