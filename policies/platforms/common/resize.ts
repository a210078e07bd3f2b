import type { PlatformProfile } from '../platform';

/** Returns the messages for a platform that does not document whether it can resize a running pod. */
export function describeUnknownResize(name: string): PlatformProfile['onResize'] {
  const inShort = `Whether ${name} resizes a pod in place is unknown.`;
  return {
    inShort,
    inFull: `${inShort} The result is that of Kubernetes alone, and each flavor is that of a new pod.`,
  };
}
