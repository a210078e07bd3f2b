import type { PodKind } from '../kinds';
import type { FieldRef } from '../field-ref';
import { KNATIVE_KINDS } from './knative';
import { KRUISE_KINDS } from './kruise';
import { KUBEFLOW_KINDS } from './kubeflow';
import type { KindLayout } from './layout';
import { OTHER_KINDS } from './others';
import { RAY_KINDS } from './ray';

const LAYOUTS = new Map(
  [...KNATIVE_KINDS, ...KRUISE_KINDS, ...KUBEFLOW_KINDS, ...RAY_KINDS, ...OTHER_KINDS].map((layout) => [
    `${layout.group}/${layout.kind}`,
    layout,
  ]),
);

/** Finds where another project's kind, such as a RayCluster, keeps its pods. An entry in `customKinds` overrides it. */
export function findLayout(group: string, kind: string): KindLayout | undefined {
  return LAYOUTS.get(`${group}/${kind}`);
}

/** Returns one entry for each pod template of the object, or undefined if the object is valid but runs no pod. */
export function listTemplateKinds(object: FieldRef, layout: KindLayout): PodKind[] | undefined {
  const { group, kind, copies } = layout;
  return layout
    .findTemplates(object.at('spec'), object)
    ?.map(({ path, ...traits }) => ({ group, kind, template: path, copies, ...traits }));
}
