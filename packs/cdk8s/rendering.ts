import type { ApiObject } from 'cdk8s';
import { withEdits } from '../../policies/edit';
import { editsIn, inspect } from '../../policies/inspect';
import type { Config } from '../../policies/settings/config';
import type { Synth } from './synth-watch';

/**
 * Stands in for an object's `toJson`, and gives a copy with the flavor applied. A JSON patch would not do:
 * it throws where the parent is missing, and would come before the user's later patches.
 */
export class Rendering {
  private static readonly all = new WeakMap<ApiObject, Rendering>();

  /** The object's own `toJson`. */
  readonly unedited: () => unknown;
  private prepared: { readonly synth: Synth; readonly json: unknown } | undefined;

  private constructor(
    object: ApiObject,
    private config: Config,
  ) {
    this.unedited = object.toJson.bind(object);
    object.toJson = () => this.render();
  }

  /** `config` is that of the aspect that now decides for the object. */
  static of(object: ApiObject, config: Config): Rendering {
    const rendering = Rendering.all.get(object) ?? new Rendering(object, config);
    Rendering.all.set(object, rendering);
    rendering.config = config;
    return rendering;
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
    return withEdits(json, editsIn(inspect(json, this.config, 'as-written')));
  }
}
