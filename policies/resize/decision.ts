import { refusalsAtAdmission } from './admission';
import { featuresNeeded, fitOnNode, type Node, type NodeVerdict } from './node-fit';
import { refusalsOf, type Refusal } from './refusals';
import type { Resize } from './request';

/** Decides whether a resize is refused: first by validation and admission, then by the node if one was given. */
export function decide(resize: Resize, node: Node | undefined): { refusals: Refusal[]; verdict?: NodeVerdict } {
  const refusals = [...refusalsOf(resize), ...refusalsAtAdmission(resize)];
  if (node === undefined || refusals.length > 0) return { refusals };
  const verdict = fitOnNode(resize, node);
  // With such a runtime the pod's status reports no resources, and the API server refuses to resize such a pod.
  const isUnsupported =
    verdict.outcome === 'runtime-too-old' && resize.status === undefined && resize.cluster.can.resizeSubresource;
  return { refusals: verdict.outcome === 'refused' || isUnsupported ? [{ message: verdict.message }] : [], verdict };
}

/** Warns when the resize needs node features, and the Node has no `declaredFeatures` to check them against. */
export function undeclaredRisks(resize: Resize, node: Node | undefined): string[] {
  if (node === undefined || node.declaredFeatures !== undefined || !resize.cluster.can.admissionChecksNodeFeatures)
    return [];
  return featuresNeeded(resize).map(
    (feature) => `Node ${node.name} lists no declaredFeatures. The resize is refused unless it declares ${feature}.`,
  );
}
