import type { DiffSide, UnreadableDocument } from '../../policies/diff/side';
import { peek, peekList, peekText } from '../../policies/kubernetes/field-reader';
import { getValueAt, type JsonObject } from '../../policies/util/json';
import type { Identity } from '../../policies/workloads/identity';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import { splitDocuments } from '../manifests/documents';
import { tryParseValues } from '../manifests/files/ancestors';
import type { RenderedObject } from '../render/rendering';
import type { TargetListener } from '../scan/target-inventory';

/** What a diff needs of one target's input, beyond what an inventory keeps. */
export class TargetRecorder implements TargetListener {
  readonly objects = new Map<PlacedWorkload, { readonly object: JsonObject; readonly rendered?: RenderedObject }>();
  readonly unreadable: UnreadableDocument[] = [];
  readonly files: string[] = [];

  private readonly others = new Map<string, { readonly value: unknown; readonly file?: string }[]>();

  constructor(private readonly localName: DiffSide['localName']) {}

  readonly onObject: TargetListener['onObject'] = (rendered, items) => {
    if (items.length === 0) this.addOther(rendered.value);
    for (const item of items)
      this.objects.set(item, { object: getValueAt(rendered.value, item.root) as JsonObject, rendered });
  };

  readonly onDocument: TargetListener['onDocument'] = ({ value }, items, { source }) => {
    if (items.length === 0) this.addOther(value, source.name);
    for (const item of items) this.objects.set(item, { object: getValueAt(value, item.root) as JsonObject });
  };

  readonly onFile: TargetListener['onFile'] = ({ source, decoded }, isComplete) => {
    this.files.push(source.name);
    for (const text of isComplete ? [] : findUnparsableDocuments(decoded?.text ?? ''))
      this.unreadable.push({ localFile: this.localName(source.name), text });
  };

  /** Finds the objects of that kind and name which gave no workload, as podfit may not know how to read their pods. */
  readonly findOthers = ({ kind, name, namespace }: Identity, file: string | undefined): unknown[] =>
    (this.others.get(`${kind}/${name}`) ?? [])
      .filter(
        (each) =>
          (each.file ?? file) === file && (peek(each.value, 'metadata', 'namespace') ?? namespace) === namespace,
      )
      .map(({ value }) => value);

  private addOther(document: unknown, file?: string): void {
    for (const value of [document, ...peekList(document, 'items')]) {
      const key = `${peekText(value, 'kind') ?? ''}/${peekText(value, 'metadata', 'name') ?? ''}`;
      if (!this.others.get(key)?.push({ value, file })) this.others.set(key, [{ value, file }]);
    }
  }
}

/** If no single document is broken, the error belongs to the whole file. */
function findUnparsableDocuments(text: string): string[] {
  const parts = [...splitDocuments(text)].flatMap((part) => (tryParseValues(part.text) === undefined ? part.text : []));
  return parts.length > 0 ? parts : [text];
}
