import { relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { identify, type Identity } from '../../policies/workloads/identity';
import { kindOf, nameOf, namespaceOf, overlaid, peekText } from './fields';

/** A file of the checkout, and optionally a position in it. */
export interface Spot {
  /** The path relative to the working directory. */
  readonly file: string;
  readonly line?: number;
  /**
   * The document's offset in the file and the field's path in it. It is set only for plain YAML, which can be edited.
   */
  readonly field?: { readonly start: number; readonly path: Path };
}

/** The reason why a location without `field` cannot be edited. */
export const TEMPLATED = 'a template or a generator writes it';

/** Finds where a field of a rendered object is written. The result is undefined if its source was downloaded. */
export type Locate = (path: Path) => Spot | undefined;

export interface RenderedObject {
  readonly value: JsonObject;
  readonly locate: Locate;
  /** The Flux object that deploys it. */
  readonly byFlux?: Identity;
}

/** Something that podfit could not render although the repository may be correct, such as a chart it may not fetch. */
export interface Gap extends Asker {
  /** The cause and the remedy. Items with the same cause have the same text, so that they can be grouped. */
  readonly reason: string;
}

/** An error that the real deploy would hit too, or a path that podfit refuses to read. */
export interface Failure extends Asker {
  readonly cause: string;
  /** The error concerns the whole run, so it has no subject and no location. */
  readonly isOfRun?: boolean;
  /** The cause is a tool's own message, and the location is only that of the object that requested the render. */
  readonly isOfTool?: boolean;
  /** The absolute path that could not be read or was refused. Its links are not resolved. */
  readonly path?: string;
}

/** Throwing this records an `UnrenderedItem`. The other errors in this file record a `RenderFailure`. */
export class Unrendered extends InputError {}

/** An error of the whole run: a tool is missing, or a total limit has been reached. */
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

/** What requested a render. Its subject and location are the defaults for results that have none. */
export interface Asker {
  /** The Application or Flux object, if one requested the render. */
  readonly subject?: Identity;
  readonly spot?: Spot;
}

const CLUSTER_WIDE =
  /^(?:Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|Cluster\w+|\w+Class|\w+WebhookConfiguration)$/;

/** Collects the objects and the problems of a render. Functions that add to one take it as the parameter `into`. */
export class Rendering {
  objects: RenderedObject[] = [];
  readonly gaps: Gap[] = [];
  readonly failures: Failure[] = [];
  /** The real paths of the checkout's files that went into it. */
  readonly uses = new Set<string>();

  /** Runs `work`, and records an input error that it throws in the result. */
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
    const withDefaults = (item: Asker): Asker => ({ subject: item.subject ?? subject, spot: item.spot ?? spot });
    this.gaps.push(...gaps.map((item) => ({ ...item, ...withDefaults(item) })));
    this.failures.push(...failures.map((item) => (item.isOfRun ? item : { ...item, ...withDefaults(item) })));
    for (const path of uses) this.uses.add(path);
    return this;
  }

  /** Sets the namespace of namespaced objects that have none, as `kubectl apply --namespace` does. */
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

/** If several renders give an object with the same key, the last render wins. Objects without a name are all kept. */
export function withoutRepeats(parts: readonly Rendering[], keyOf: (object: JsonObject) => string): RenderedObject[] {
  if (parts.length === 1) return parts.flatMap(({ objects }) => objects);
  const keyed = parts.flatMap((part) => part.objects.map((object) => ({ part, object, key: keyOf(object.value) })));
  const lastPart = new Map(keyed.map(({ key, part }) => [key, part]));
  return keyed.flatMap(({ part, object, key }) =>
    nameOf(object.value) === '' || lastPart.get(key) === part ? object : [],
  );
}
