import { addControllerContainer, type ControllerContainer } from './added';
import type { FieldRef } from '../field-ref';
import { readReplicatedTemplate, type KindLayout, type PodTemplateLayout } from './layout';

const by = 'Kubeflow';
const WAIT_FOR_MASTER: ControllerContainer = {
  by,
  name: 'init-pytorch',
  role: 'init',
  requests: '50m/10Mi',
  limits: '100m/20Mi',
};
const KUBECTL: ControllerContainer = {
  by,
  name: 'kubectl-delivery',
  role: 'init',
  requests: '100m/512Mi',
  limits: '100m/512Mi',
};

/** Returns what a kind's controller does differently for one role. `roles` are all the job's roles, in lower case. */
type Refine = (role: string, field: FieldRef, roles: readonly string[], job: FieldRef) => Partial<PodTemplateLayout>;

function trainingJob(kind: string, prefix: string, refine?: Refine): KindLayout {
  return {
    group: 'kubeflow.org',
    kind,
    copies: 'job',
    findTemplates(spec, object) {
      const entries = spec.at(`${prefix}ReplicaSpecs`).entries();
      const roles = entries.map(([role]) => role.toLowerCase());
      return entries.map(([part, field]) => ({
        ...readReplicatedTemplate(field),
        part,
        ...refine?.(part.toLowerCase(), field, roles, object),
      }));
    },
  };
}

/** Where Kubeflow's training jobs keep their pods. Each role, such as master or worker, has its own template. */
export const KUBEFLOW_KINDS: readonly KindLayout[] = [
  trainingJob('TFJob', 'tf'),
  trainingJob('XGBoostJob', 'xgb'),
  trainingJob('PaddleJob', 'paddle'),
  trainingJob('JAXJob', 'jax'),
  trainingJob('PyTorchJob', 'pytorch', (role, field, roles, job) => {
    if (role !== 'worker') return {};
    const added = roles.includes('master') ? [addControllerContainer(WAIT_FOR_MASTER, field)] : undefined;
    return { added, bounds: readElasticBounds(job.at('spec', 'elasticPolicy')) };
  }),
  trainingJob('MPIJob', 'mpi', (role, field, _, job) => {
    if (role === 'worker') return field.at('replicas').isSet ? {} : { pods: 0 };
    // Versions after v1 belong to another operator, which reaches its workers over SSH and so adds no container.
    return job.at('apiVersion').text?.endsWith('/v1') ? { added: [addControllerContainer(KUBECTL, field)] } : {};
  }),
];

/** With `metrics`, the operator creates an autoscaler for the workers. A missing bound takes the other's value. */
function readElasticBounds(policy: FieldRef): PodTemplateLayout['bounds'] {
  if (!policy.at('metrics').isSet) return undefined;
  const [min, max] = [policy.at('minReplicas'), policy.at('maxReplicas')];
  if (!min.isSet && !max.isSet) return undefined;
  return { minReplicas: (min.isSet ? min : max).count(1), maxReplicas: (max.isSet ? max : min).count(1) };
}
