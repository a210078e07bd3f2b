/** The start of the advice for a kustomization or a chart that was not rendered. */
export const ADD_RENDER = 'Add --render';
/** Replaces `ADD_RENDER` in a run that has --render, where the kustomization or chart lies above the given paths. */
export const WIDEN_RENDER = 'Give its folder as a path';
