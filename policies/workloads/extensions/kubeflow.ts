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
type Refine = (
  role: string,
  field: FieldRef,
  roles: readonly string[],
  apiVersion: string,
) => Partial<PodTemplateLayout>;

function trainingJob(kind: string, prefix: string, refine?: Refine): KindLayout {
  return {
    group: 'kubeflow.org',
    kind,
    copies: 'job',
    findTemplates(spec, object) {
      const apiVersion = object.at('apiVersion').text ?? '';
      const entries = spec.at(`${prefix}ReplicaSpecs`).entries();
      const roles = entries.map(([role]) => role.toLowerCase());
      return entries.map(([part, field]) => ({
        ...readReplicatedTemplate(field),
        part,
        ...refine?.(part.toLowerCase(), field, roles, apiVersion),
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
  trainingJob('PyTorchJob', 'pytorch', (role, field, roles) =>
    role === 'worker' && roles.includes('master') ? { added: [addControllerContainer(WAIT_FOR_MASTER, field)] } : {},
  ),
  trainingJob('MPIJob', 'mpi', (role, field, _, apiVersion) => {
    if (role === 'worker') return field.at('replicas').isSet ? {} : { pods: 0 };
    // Versions after v1 belong to another operator, which reaches its workers over SSH and so adds no container.
    return apiVersion.endsWith('/v1') ? { added: [addControllerContainer(KUBECTL, field)] } : {};
  }),
];
