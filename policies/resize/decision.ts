import { findAdmissionRefusals } from './admission';
import { listRequiredNodeFeatures, fitOnNode, type ClusterNode, type NodeVerdict } from './node-fit';
import { findValidationRefusals, type ResizeRefusal } from './refusals';
import type { Resize } from './resize';

/** Decides whether a resize is refused: first by validation and admission, then by the node if one was given. */
export function decideResize(
  resize: Resize,
  node: ClusterNode | undefined,
): { refusals: ResizeRefusal[]; verdict?: NodeVerdict } {
  const refusals = [...findValidationRefusals(resize), ...findAdmissionRefusals(resize)];
  if (node === undefined || refusals.length > 0) return { refusals };
  const verdict = fitOnNode(resize, node);
  // With such a runtime the pod's status reports no resources, and the API server refuses to resize such a pod.
  const isUnsupported =
    verdict.outcome === 'runtime-too-old' && resize.status === undefined && resize.cluster.can.resizeSubresource;
  return { refusals: verdict.outcome === 'refused' || isUnsupported ? [{ message: verdict.message }] : [], verdict };
}

/** Warns when the resize needs node features, and the Node has no `declaredFeatures` to check them against. */
export function findUndeclaredFeatureRisks(resize: Resize, node: ClusterNode | undefined): string[] {
  if (node === undefined || node.declaredFeatures !== undefined || !resize.cluster.can.admissionChecksNodeFeatures)
    return [];
  return listRequiredNodeFeatures(resize).map(
    (feature) => `Node ${node.name} lists no declaredFeatures. The resize is refused unless it declares ${feature}.`,
  );
}
