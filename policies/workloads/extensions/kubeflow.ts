import { added, type Addition } from './added';
import type { Spot } from '../spot';
import { replicated, type Layout, type Template } from './layout';

const by = 'Kubeflow';
const WAIT_FOR_MASTER: Addition = { by, name: 'init-pytorch', role: 'init', requests: '50m/10Mi', limits: '100m/20Mi' };
const KUBECTL: Addition = { by, name: 'kubectl-delivery', role: 'init', requests: '100m/512Mi', limits: '100m/512Mi' };

/** Returns what a kind's controller does differently for one role. `roles` are all the job's roles, in lower case. */
type Refine = (role: string, spot: Spot, roles: readonly string[], apiVersion: string) => Partial<Template>;

function trainingJob(kind: string, prefix: string, refine?: Refine): Layout {
  return {
    group: 'kubeflow.org',
    kind,
    copies: 'job',
    templatesIn(spec, object) {
      const apiVersion = object.at('apiVersion').text ?? '';
      const entries = spec.at(`${prefix}ReplicaSpecs`).entries();
      const roles = entries.map(([role]) => role.toLowerCase());
      return entries.map(([part, spot]) => ({
        ...replicated(spot),
        part,
        ...refine?.(part.toLowerCase(), spot, roles, apiVersion),
      }));
    },
  };
}

/** Where Kubeflow's training jobs keep their pods. Each role, such as master or worker, has its own template. */
export const KUBEFLOW_KINDS: readonly Layout[] = [
  trainingJob('TFJob', 'tf'),
  trainingJob('XGBoostJob', 'xgb'),
  trainingJob('PaddleJob', 'paddle'),
  trainingJob('JAXJob', 'jax'),
  trainingJob('PyTorchJob', 'pytorch', (role, spot, roles) =>
    role === 'worker' && roles.includes('master') ? { added: [added(WAIT_FOR_MASTER, spot)] } : {},
  ),
  trainingJob('MPIJob', 'mpi', (role, spot, _, apiVersion) => {
    if (role === 'worker') return spot.at('replicas').isSet ? {} : { pods: 0 };
    // Versions after v1 belong to another operator, which reaches its workers over SSH and so adds no container.
    return apiVersion.endsWith('/v1') ? { added: [added(KUBECTL, spot)] } : {};
  }),
];
