import type { IConstruct } from 'constructs';

type SynthMethod = 'synth' | 'synthYaml';

/** One call of `app.synth()` or `app.synthYaml()`. */
export interface Synth {
  readonly method: SynthMethod;
  isRunning: boolean;
  /** Tracks `runOtherValidations`: not yet called, in progress, or done. */
  stage: 'starting' | 'settling' | 'settled';
}

const running = new WeakMap<IConstruct, Synth | undefined>();

/**
 * Wraps the app's synth methods, because cdk8s validates the whole app again for each chart and does not signal where a
 * synth starts or ends. The returned function gives the synth in progress, or undefined outside one, as under
 * `Testing.synth`.
 */
export function watchSynths(app: IConstruct): () => Synth | undefined {
  if (!running.has(app)) {
    running.set(app, undefined);
    const methods = app as Partial<Record<SynthMethod, () => unknown>>;
    for (const method of ['synth', 'synthYaml'] as const) {
      const original = methods[method]?.bind(app);
      if (original === undefined) continue;
      methods[method] = () => {
        const synth: Synth = { method, isRunning: true, stage: 'starting' };
        running.set(app, synth);
        try {
          return original();
        } finally {
          synth.isRunning = false;
          running.set(app, undefined);
        }
      };
    }
  }
  return () => running.get(app);
}

/**
 * Runs every validation of the app once before podfit's own. cdk8s has no aspects, so other tools also edit objects
 * from a validation, and podfit must check and write their result. Their errors are dropped here, because cdk8s runs
 * them again for each chart and reports the errors itself.
 */
export function runOtherValidations(synth: Synth, app: IConstruct): void {
  if (synth.stage !== 'starting') return;
  synth.stage = 'settling';
  for (const construct of app.node.findAll()) construct.node.validate();
  synth.stage = 'settled';
}
