import type { IConstruct } from 'constructs';

type Method = 'synth' | 'synthYaml';

/** One call of `app.synth()` or `app.synthYaml()`. */
export interface Synth {
  readonly method: Method;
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
        running.set(app, { method });
        try {
          return original();
        } finally {
          running.set(app, undefined);
        }
      };
    }
  }
  return () => running.get(app);
}
