import { relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { identify, type Identity } from '../../policies/workloads/identity';
import { kindOf, nameOf, namespaceOf, overlaid, peekText } from './fields';

/** A place in the checkout. */
export interface Spot {
  /** From the working directory. */
  readonly file: string;
  readonly line?: number;
  /** The document's offset in the file and the path in it, where the field stands there as plain YAML. */
  readonly field?: { readonly start: number; readonly path: Path };
}

/** Why an object that has no `field` cannot be edited. */
export const TEMPLATED = 'a template or a generator writes it';

/** Where a field is written. Undefined for what was fetched. */
export type Locate = (path: Path) => Spot | undefined;

export interface RenderedObject {
  readonly value: JsonObject;
  readonly locate: Locate;
  /** The Flux object that deploys it. */
  readonly byFlux?: Identity;
}

/** What could not be rendered, through no fault of the repository. */
export interface Gap {
  /** The Application or Flux object that asked for it. */
  readonly subject?: Identity;
  /** The cause and what would size it. Gaps with one cause have the same text. */
  readonly reason: string;
  readonly spot?: Spot;
}

/** What the real deploy would fail on too, or what podfit refuses to read. */
export interface Failure {
  readonly subject?: Identity;
  readonly cause: string;
  readonly spot?: Spot;
  /** The run as a whole is at fault, so that neither a subject nor a place would help. */
  readonly isOfRun?: boolean;
  /** The cause is in a tool's words, and the place is only that of who asked. */
  readonly isOfTool?: boolean;
  /** What could not be read, or was refused. Absolute, and with its links left as they are. */
  readonly path?: string;
}

export class Unrendered extends InputError {}
/** No one render is at fault: a tool is missing, or the run has used up a limit. */
export class RunError extends InputError {}

export class RenderError extends InputError {
  constructor(
    message: string,
    readonly spot?: Spot,
  ) {
    super(message);
  }
}

export class RefusedPath extends RenderError {
  constructor(
    message: string,
    readonly refused: string,
  ) {
    super(message);
  }
}

export class ToolError extends RenderError {
  at(spot: Spot | undefined): ToolError {
    return new ToolError(this.message, spot);
  }
}

/** What asked for a render. It stands in for any place or subject that the render cannot give itself. */
export interface Asker {
  readonly subject?: Identity;
  readonly spot?: Spot;
}

const CLUSTER_WIDE =
  /^(?:Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|Cluster\w+|\w+Class|\w+WebhookConfiguration)$/;

/** All that comes of a render. */
export class Rendering {
  objects: RenderedObject[] = [];
  readonly gaps: Gap[] = [];
  readonly failures: Failure[] = [];
  /** The real paths of the checkout's files that went into it. */
  readonly uses = new Set<string>();

  /** Whatever `work` throws about the input becomes a gap or a failure. */
  static async of(work: (into: Rendering) => unknown, asker: Asker = {}): Promise<Rendering> {
    const rendering = new Rendering();
    try {
      await work(rendering);
    } catch (error) {
      rendering.record(error);
    }
    return new Rendering().add(rendering, asker);
  }

  get isWhole(): boolean {
    return this.gaps.length === 0 && this.failures.length === 0;
  }

  record(error: unknown, spot?: Spot): void {
    const { code, path } = error as NodeJS.ErrnoException;
    if (path !== undefined)
      this.failures.push({ cause: `${relative('.', path)} cannot be used (${code ?? ''}).`, spot, path });
    else if (!(error instanceof InputError)) throw error;
    else if (error instanceof Unrendered) this.gaps.push({ reason: error.message, spot });
    else if (error instanceof RefusedPath) this.failures.push({ cause: error.message, spot, path: error.refused });
    else if (error instanceof RunError) this.failures.push({ cause: error.message, isOfRun: true });
    else if (error instanceof ToolError && !error.spot)
      this.failures.push({ cause: error.message, spot, isOfTool: true });
    else this.failures.push({ cause: error.message, spot: (error instanceof RenderError && error.spot) || spot });
  }

  add(other: Rendering, asker: Asker = {}): this {
    const { spot } = asker;
    const place = spot && { file: spot.file, line: spot.line };
    for (const object of other.objects)
      this.objects.push(place ? { ...object, locate: (path) => object.locate(path) ?? place } : object);
    return this.addAllButObjects(other, asker);
  }

  addAllButObjects({ gaps, failures, uses }: Rendering, { subject, spot }: Asker = {}): this {
    const completed = <Item extends Gap | Failure>(item: Item): Item => ({
      ...item,
      subject: item.subject ?? subject,
      spot: item.spot ?? spot,
    });
    this.gaps.push(...gaps.map(completed));
    this.failures.push(...failures.map((failure) => (failure.isOfRun ? failure : completed(failure))));
    for (const path of uses) this.uses.add(path);
    return this;
  }

  /** As `kubectl apply --namespace` does. */
  fillNamespace(namespace: string | undefined): this {
    if (namespace === undefined) return this;
    this.objects = this.objects.map((object) =>
      namespaceOf(object.value) !== undefined || CLUSTER_WIDE.test(kindOf(object.value))
        ? object
        : { ...object, value: overlaid(object.value, { metadata: { namespace } }) },
    );
    return this;
  }
}

export function askerOf({ value, locate }: RenderedObject): Asker {
  return { subject: identify(value, peekText(value, 'apiVersion') ?? '', kindOf(value)), spot: locate([]) };
}

/** Of the objects that several renders give under one key, those of the last. One with no name is never a repeat. */
export function withoutRepeats(parts: readonly Rendering[], keyOf: (object: JsonObject) => string): RenderedObject[] {
  if (parts.length === 1) return parts.flatMap(({ objects }) => objects);
  const keyed = parts.flatMap((part) => part.objects.map((object) => ({ part, object, key: keyOf(object.value) })));
  const lastPart = new Map(keyed.map(({ key, part }) => [key, part]));
  return keyed.flatMap(({ part, object, key }) =>
    nameOf(object.value) === '' || lastPart.get(key) === part ? object : [],
  );
}
