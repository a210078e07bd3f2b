/** How the advice on a kustomization or a chart that was not rendered begins. */
export const ADD_RENDER = 'Add --render';
/** The same in a run that renders, where it lay above the paths given. */
export const WIDEN_RENDER = 'Give its folder as a path';
