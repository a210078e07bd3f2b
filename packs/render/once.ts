import { FileTree } from './tree';

/** Runs `work` the first time that it gets a key, and returns the same promise for that key from then on. */
export type Once = <Result>(key: readonly unknown[], work: () => Promise<Result>) => Promise<Result>;

export function createOnce(): Once {
  const started = new Map<string, Promise<unknown>>();
  return <Result>(key: readonly unknown[], work: () => Promise<Result>) => {
    const text = JSON.stringify(key, (_, value: unknown) => (value instanceof FileTree ? value.root : value));
    if (!started.has(text)) started.set(text, work());
    return started.get(text) as Promise<Result>;
  };
}
