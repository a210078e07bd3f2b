/**
 * Discovery finds what a repository deploys, so that each object is checked once, in the form that reaches a cluster.
 *
 * 1. `findCandidates` lists what may be the root of a target: entries of the setting `targets`, Flux clusters,
 *    kustomizations that no other lists, charts, and files with deployers (Applications and Flux objects).
 * 2. `renderCandidates` renders a candidate, then the deployers in its output, and so on.
 * 3. `findRoots` drops each candidate whose file was used by another one's render.
 * 4. `groupIntoTargets` groups the results by target. Files that nothing used go to the target "(other files)".
 *
 * For example, a repository has base/, overlays/prod/ that lists it, and app.yaml with an Application that sends
 * overlays/prod to the cluster `prod`. base is listed, so the candidates are app.yaml and overlays/prod. app.yaml goes
 * first, and its render uses overlays/prod, which is dropped. That leaves the target `prod`.
 */
export type { ConfiguredTarget } from './configured';
export { RANK } from './deployers';
export { findCandidates } from './find-candidates';
export { OTHER_FILES, type TargetCandidate } from './candidate';
export { renderCandidates } from './render-candidates';
export { findRoots, type TargetRoot } from './roots';
export { RepositoryIndex } from './repository-index';
export { groupIntoTargets, type RenderedTarget } from './targets';
