/**
 * Handles input that a tool must render before it is deployed, in a run without --render. No tool is run here. Instead,
 * each kustomization and chart is described by what it may change and which objects it hides. The rules in
 * policies/rules/unrendered then decide whether that could alter a result, and report `not-sized` only if it could.
 *
 * For example, base/web.yaml asks for too much CPU, and prod/kustomization.yaml lists ../base and the patch
 * prod/cpu.yaml, which sets that request. The patch is not checked as a manifest. web.yaml is checked, with prod as its
 * overlay chain. Since the patch may fix the request, the error gives way to one `not-sized` finding on
 * prod/kustomization.yaml, with the command that renders it. Had prod only changed the image, the error would stand.
 */
export { findTemplate } from './helm';
export { findFileRoles } from './kustomize';
export { belongsToOtherTool } from './other-tools';
