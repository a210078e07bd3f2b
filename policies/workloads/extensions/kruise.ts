import { countJobPods, type FieldRef } from '../field-ref';
import { readPartName, readReplicatedTemplate, type KindLayout, type PodTemplateLayout } from './layout';

const group = 'apps.kruise.io';
const SIZE_FIELDS = /"(resources|initContainers|annotations)"/;

const perNode = (owner: FieldRef): PodTemplateLayout => ({
  path: owner.at('template').path,
  pods: null,
  copies: 'per-node',
});

/** Where the kinds of OpenKruise keep their pods. */
export const KRUISE_KINDS: readonly KindLayout[] = [
  { group, kind: 'CloneSet', copies: 'replicas', findTemplates: (spec) => [readReplicatedTemplate(spec)] },
  { group, kind: 'StatefulSet', copies: 'replicas', findTemplates: (spec) => [readReplicatedTemplate(spec)] },
  { group, kind: 'DaemonSet', copies: 'per-node', findTemplates: (spec) => [perNode(spec)] },
  { group, kind: 'BroadcastJob', copies: 'per-node', findTemplates: (spec) => [{ ...perNode(spec), isFixed: true }] },
  { group, kind: 'AdvancedCronJob', copies: 'job', findTemplates: cronTemplates },
  { group, kind: 'UnitedDeployment', copies: 'replicas', findTemplates: unitedTemplates },
];

/** An AdvancedCronJob's template cannot be changed, unlike a CronJob's. One that only pulls images has no pod. */
function cronTemplates(spec: FieldRef): PodTemplateLayout[] | undefined {
  const [job, broadcast] = [spec.at('template', 'jobTemplate'), spec.at('template', 'broadcastJobTemplate')];
  if (!job.isSet && broadcast.isSet) return [{ ...perNode(broadcast.at('spec')), isFixed: true }];
  if (!job.isSet && spec.at('template', 'imageListPullJobTemplate').isSet) return undefined;
  return [{ path: job.at('spec', 'template').path, pods: countJobPods(job.at('spec')), isFixed: true }];
}

function unitedTemplates(spec: FieldRef): PodTemplateLayout[] {
  const subsets = spec.at('topology', 'subsets').peekItems();
  const patched = subsets.filter((subset) => changesSize(subset.at('patch'))).map((subset) => readPartName(subset));
  const gap = `the patch of the subset ${patched.join(' and of ')} can change the size of its pods. The row shows the template without it.`;
  // A flavor annotation on the template would also apply to the patched pods, so none is written.
  const caveat = patched.length === 0 ? {} : { gap, isFixed: true };
  const pods = spec.at('replicas').count(1);
  return spec
    .at('template')
    .entries()
    .map(([, workload]) => ({ path: workload.at('spec', 'template').path, pods, ...caveat }));
}

function changesSize(patch: FieldRef): boolean {
  // A patch gives an image only for a container that the template lacks, so an image means an added container.
  const addsContainer = patch
    .at('spec', 'containers')
    .peekItems()
    .some((container) => container.at('image').isSet);
  return addsContainer || SIZE_FIELDS.test(JSON.stringify(patch.value ?? null));
}
