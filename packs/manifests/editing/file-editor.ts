import type { DocumentText } from '../document';
import { LineIndex } from '../lines';
import { createSplicer, editDocument, type EditGroup, type SpliceResult } from './edit-document';
import { SOPS_ENCRYPTED, createSopsCheck } from './sops';
import { UNSAFE_TO_EDIT, type Splicer } from './splicer';
import { insert, type Splice } from './splices';
import { DocumentStyle } from './style';
import { copyWithEdits } from './values';

/** A range of text as in SARIF: 1-based, with the end after the last character, and columns in UTF-16 units. */
export interface TextRegion {
  readonly startLine: number;
  readonly startColumn: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Edits whose paths start at a document's root. Callers may add fields, since the request keys the result. */
interface EditRequest {
  readonly edits: EditGroup;
}

/**
 * Computes the splices that edit the documents of one file, as offsets in the whole file. It applies none of them, and
 * declines any edit of a file that SOPS has encrypted.
 */
export class FileEditor {
  private readonly lines: LineIndex;
  private readonly isEncrypted: (document: DocumentText) => boolean;

  private readonly splicers = new Map<number, Splicer | undefined>();

  constructor(
    private readonly text: string,
    isPipe = false,
  ) {
    this.isEncrypted = createSopsCheck(text, isPipe);
    this.lines = new LineIndex(text);
  }

  /** Says why the edits would be declined, as far as their paths show. It computes no splice. */
  findSkipReason(document: DocumentText, edits: EditGroup): string | undefined {
    if (this.isEncrypted(document)) return SOPS_ENCRYPTED;
    if (document.text === '') return undefined;
    if (!this.splicers.has(document.start)) this.splicers.set(document.start, createSplicer(document.text));
    const splicer = this.splicers.get(document.start);
    return splicer ? splicer.findSkipReason(edits) : UNSAFE_TO_EDIT;
  }

  /**
   * Computes splices that will all be applied. There may be at most one request for each object. `isValues` says that
   * the edited fields are Helm values.
   */
  editTogether<Requester extends EditRequest>(
    document: DocumentText,
    requests: readonly Requester[],
    isValues = false,
  ): Map<Requester, SpliceResult> {
    if (requests.length === 0) return new Map();
    if (document.text === '') return new Map(requests.map((each) => [each, [this.appendMap(each.edits, isValues)]]));
    const results = this.isEncrypted(document)
      ? []
      : editDocument(
          document.text,
          requests.map(({ edits }) => edits),
          isValues,
        );
    const inFile = ({ start, end, text }: Splice): Splice => ({
      start: document.start + start,
      end: document.start + end,
      text,
    });
    return new Map(
      requests.map((request, index) => {
        const result = results[index] ?? SOPS_ENCRYPTED;
        return [request, typeof result === 'string' ? result : result.map(inFile)];
      }),
    );
  }

  /** Computes splices for requests that are each offered on their own, such as the fixes in a SARIF report. */
  editSeparately<Requester extends EditRequest>(
    document: DocumentText,
    requests: readonly Requester[],
  ): Map<Requester, SpliceResult> {
    // The items of a List never overlap, so each round parses the document once and serves one request of every item.
    const rounds: Requester[][] = [];
    const roundsByItem = new Map<unknown, number>();
    for (const request of requests) {
      const [head, next] = request.edits[0]?.path ?? [];
      const item = head === 'items' ? next : typeof head === 'number' && head;
      const round = roundsByItem.get(item) ?? 0;
      roundsByItem.set(item, round + 1);
      (rounds[round] ??= []).push(request);
    }
    return new Map(rounds.flatMap((round) => [...this.editTogether(document, round)]));
  }

  /** Writes the first keys of a file that has none. */
  private appendMap(edits: EditGroup, isValues: boolean): Splice {
    const style = new DocumentStyle(this.text, false, isValues);
    const map = style.block(copyWithEdits({}, edits), '', { parentKey: undefined });
    return insert(this.text.length, (/[^\r\n\ufeff]$/.test(this.text) ? style.newline : '') + map + style.newline);
  }

  toRegion({ start, end }: Splice): TextRegion {
    const { lines } = this;
    return {
      startLine: lines.lineAt(start),
      startColumn: lines.columnAt(start),
      endLine: lines.lineAt(end),
      endColumn: lines.columnAt(end),
    };
  }
}
