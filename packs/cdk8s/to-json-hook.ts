import type { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { planAllFlavorEdits } from '../../policies';
import { withEdits } from '../../policies/util/edit';
import type { Config } from '../../policies/settings/config';
import { createInventory } from '../../policies/workloads/inventory';
import { undefinedToNull } from './undefined-to-null';
import type { Synth } from './synth-watch';

/**
 * Replaces an ApiObject's `toJson` with one that returns a copy with the flavor applied. A JSON patch cannot do this:
 * it throws if the parent field is missing, and it would run before patches that the user adds later.
 */
export class ToJsonHook {
  private static readonly all = new WeakMap<ApiObject, ToJsonHook>();
  /** For each app, how many calls of an original `toJson` are in progress. */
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

  /**
   * Returns the object's hook, and installs it the first time. `config` belongs to the aspect that now covers the
   * object.
   */
  static install(object: ApiObject, config: Config): ToJsonHook {
    const hook = ToJsonHook.all.get(object) ?? new ToJsonHook(object, config);
    ToJsonHook.all.set(object, hook);
    hook.config = config;
    return hook;
  }

  /**
   * Detects a nested validation: a lazy value may render another chart, and cdk8s then validates the whole app again.
   */
  static isRendering(app: IConstruct): boolean {
    return (ToJsonHook.depths.get(app) ?? 0) > 0;
  }

  /** Renders any object without podfit's edits, whether or not it is hooked. */
  static unedited(object: ApiObject): unknown {
    const app = object.node.root;
    const depth = ToJsonHook.depths.get(app) ?? 0;
    ToJsonHook.depths.set(app, depth + 1);
    try {
      const hook = ToJsonHook.all.get(object);
      return hook ? hook.ownToJson() : object.toJson();
    } finally {
      ToJsonHook.depths.set(app, depth);
    }
  }

  unedited(): unknown {
    return ToJsonHook.unedited(this.object);
  }

  /**
   * Stores the checked JSON for the next `toJson`, so that a synth writes exactly what was checked and renders only
   * once.
   */
  prepare(synth: Synth, json: unknown): void {
    this.prepared = { synth, json };
  }

  private render(): unknown {
    const { prepared } = this;
    this.prepared = undefined;
    if (prepared?.synth.isRunning) return prepared.json;
    const json = this.unedited();
    return withEdits(json, planAllFlavorEdits(createInventory([undefinedToNull(json)], this.config), this.config));
  }
}
