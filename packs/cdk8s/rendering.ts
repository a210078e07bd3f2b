import type { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { editsIn } from '../../policies';
import { withEdits } from '../../policies/util/edit';
import type { Config } from '../../policies/settings/config';
import { inventoryOf } from '../../policies/workloads/inventory';
import { asWritten } from './as-written';
import type { Synth } from './synth-watch';

/**
 * Stands in for an object's `toJson`, and gives a copy with the flavor applied. A JSON patch would not do:
 * it throws where the parent is missing, and would come before the user's later patches.
 */
export class Rendering {
  private static readonly all = new WeakMap<ApiObject, Rendering>();
  /** How many objects of each app are in their own `toJson`. */
  private static readonly depths = new WeakMap<IConstruct, number>();

  private readonly ownToJson: () => unknown;
  private prepared: { readonly synth: Synth; readonly json: unknown } | undefined;

  private constructor(
    private readonly object: ApiObject,
    private config: Config,
  ) {
    this.ownToJson = object.toJson.bind(object);
    object.toJson = () => this.render();
  }

  /** `config` is that of the aspect that now decides for the object. */
  static of(object: ApiObject, config: Config): Rendering {
    const rendering = Rendering.all.get(object) ?? new Rendering(object, config);
    Rendering.all.set(object, rendering);
    rendering.config = config;
    return rendering;
  }

  /** A lazy value may render another chart, for which cdk8s validates the whole app again. */
  static isUnderWayIn(app: IConstruct): boolean {
    return (Rendering.depths.get(app) ?? 0) > 0;
  }

  /** Of any object, whether or not an aspect decides for it. */
  static unedited(object: ApiObject): unknown {
    const app = object.node.root;
    const depth = Rendering.depths.get(app) ?? 0;
    Rendering.depths.set(app, depth + 1);
    try {
      const rendering = Rendering.all.get(object);
      return rendering ? rendering.ownToJson() : object.toJson();
    } finally {
      Rendering.depths.set(app, depth);
    }
  }

  unedited(): unknown {
    return Rendering.unedited(this.object);
  }

  /** What was judged in a synth is what that synth writes, so the object is not rendered again. */
  prepare(synth: Synth, json: unknown): void {
    this.prepared = { synth, json };
  }

  private render(): unknown {
    const { prepared } = this;
    this.prepared = undefined;
    if (prepared?.synth.isRunning) return prepared.json;
    const json = this.unedited();
    return withEdits(json, editsIn(inventoryOf([asWritten(json)], this.config), this.config));
  }
}
