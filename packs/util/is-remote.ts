const REMOTE = /^(?:[a-z][\w+.-]*:\/\/|https?:|git::|[a-z][a-z\d-]*@|github\.com[/:])/i;

/** Whether Kustomize, Helm or git would take the text for a URL rather than a local path. */
export function isRemote(reference: string): boolean {
  return REMOTE.test(reference);
}
