import { withCleanUp } from '../util/temp-folder';
import { discoverTargets, type Discovery, type DiscoveryRequest, type RenderedTarget } from './discovery';
import { RenderSession, type RenderOptions } from './session';

export { matchesTargetName } from './discovery';

export type RenderRequest = RenderOptions & DiscoveryRequest;

/**
 * Finds what a repository deploys, and renders it with the user's Helm and Kustomize. For example, an Argo CD
 * Application that points at `apps/web/prod` gives a target with the output of `kustomize build apps/web/prod`.
 *
 * discovery/ finds the targets, argo/ and flux/ turn their objects into calls of helm/ and kustomize/, and tools/ runs
 * the programs. A target that fails carries its error, and does not stop the others.
 */
export async function renderTargets(request: RenderRequest): Promise<RenderedTarget[]> {
  return (await discoverRepository(request)).targets;
}

/** Does what `renderTargets` does, and also returns what the targets were found from. */
export function discoverRepository(request: RenderRequest): Promise<Discovery> {
  const session = new RenderSession(request);
  // The tools run in their own process groups, so a signal to podfit does not stop them. Closing the session does.
  return withCleanUp(session.close.bind(session), async () => {
    const discovery = await discoverTargets(session, request);
    const notice = session.run.ownRevisions.describeReplaced(request.root);
    if (notice !== undefined) request.onNotice?.(notice);
    return discovery;
  });
}
