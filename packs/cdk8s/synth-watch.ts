import type { IConstruct } from 'constructs';

type Method = 'synth' | 'synthYaml';

/** One call of `app.synth()` or `app.synthYaml()`. */
export interface Synth {
  readonly method: Method;
  isRunning: boolean;
  /** Whether the app's other validations have had their turn. */
  stage: 'starting' | 'settling' | 'settled';
}

const running = new WeakMap<IConstruct, Synth | undefined>();

/**
 * cdk8s validates the whole app again for each chart, and gives no sign of where one synth ends and the next begins.
 * Returns a function that tells the synth in progress, or undefined outside one, as under `Testing.synth`.
 */
export function watchSynths(app: IConstruct): () => Synth | undefined {
  if (!running.has(app)) {
    running.set(app, undefined);
    const methods = app as Partial<Record<Method, () => unknown>>;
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
 * With no aspects in cdk8s, other tools also edit objects from a validation. Running them all first lets podfit
 * judge and write their result. cdk8s runs them again for each chart anyway, and reports their errors itself.
 */
export function settle(synth: Synth, app: IConstruct): void {
  if (synth.stage !== 'starting') return;
  synth.stage = 'settling';
  for (const construct of app.node.findAll()) construct.node.validate();
  synth.stage = 'settled';
}
