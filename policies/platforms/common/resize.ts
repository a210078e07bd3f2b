import type { Profile } from '../platform';

export function unknownResize(name: string): Profile['onResize'] {
  const inShort = `Whether ${name} resizes a pod in place is unknown.`;
  return { inShort, inFull: `${inShort} The verdict is that of Kubernetes alone, and each flavor that of a new pod.` };
}
