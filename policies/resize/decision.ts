import { refusalsAtAdmission } from './admission';
import { featuresNeeded, fitOnNode, type Node, type NodeVerdict } from './node-fit';
import { refusalsOf, type Refusal } from './refusals';
import type { Resize } from './request';

/** Validation and admission first, and then the node if there is one. */
export function decide(resize: Resize, node: Node | undefined): { refusals: Refusal[]; verdict?: NodeVerdict } {
  const refusals = [...refusalsOf(resize), ...refusalsAtAdmission(resize)];
  if (node === undefined || refusals.length > 0) return { refusals };
  const verdict = fitOnNode(resize, node);
  // Under such a runtime the pod's status has no resources, which is what the API server checks.
  const isUnsupported =
    verdict.outcome === 'runtime-too-old' && resize.status === undefined && resize.cluster.can.resizeSubresource;
  return { refusals: verdict.outcome === 'refused' || isUnsupported ? [{ message: verdict.message }] : [], verdict };
}

export function undeclaredRisks(resize: Resize, node: Node | undefined): string[] {
  if (node === undefined || node.declaredFeatures !== undefined || !resize.cluster.can.admissionChecksNodeFeatures)
    return [];
  return featuresNeeded(resize).map(
    (feature) => `Node ${node.name} lists no declaredFeatures. The resize is refused unless it declares ${feature}.`,
  );
}
