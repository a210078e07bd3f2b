import { container, findingsFor, pod } from './pods';

const withContainer = (rest, limits?) => pod([container('1/1536Mi', limits, rest)]);
const withSpec = (options) => pod([container('1/1536Mi')], options);
const adding = (...add) => withContainer({ securityContext: { capabilities: { add } } });
const mounting = (path, readOnly) =>
  pod([container('1/1536Mi', '', { volumeMounts: [{ name: 'host', mountPath: '/host', readOnly }] })], {
    volumes: [{ name: 'host', hostPath: { path } }],
  });
const requiring = (...terms) =>
  withSpec({
    affinity: {
      nodeAffinity: {
        requiredDuringSchedulingIgnoredDuringExecution: {
          nodeSelectorTerms: terms.map(([operator, ...values]) => ({
            matchExpressions: [{ key: 'kubernetes.io/arch', operator, values }],
          })),
        },
      },
    },
  });
const scratch = (size) => pod([container({ cpu: '1', memory: '1536Mi', 'ephemeral-storage': size })]);

/** One pod for each feature that some platform restricts, and pods that come close to one. */
export const FEATURES = {
  privileged: withContainer({ securityContext: { privileged: true } }),
  escalation: withContainer({ securityContext: { allowPrivilegeEscalation: true } }),
  hostPort: withContainer({ ports: [{ containerPort: 80, hostPort: 80 }] }),
  gpu: withContainer({}, { 'nvidia.com/gpu': 1 }),
  inferentia: withContainer({}, { 'aws.amazon.com/neuroncore': 1 }),
  hostNetwork: withSpec({ hostNetwork: true }),
  hostPID: withSpec({ hostPID: true }),
  hostIPC: withSpec({ hostIPC: true }),
  readLogs: mounting('/var/log/pods', true),
  writeLogs: mounting('/var/log/pods', false),
  readOther: mounting('/var/logger', true),
  netAdmin: adding('NET_ADMIN'),
  sysAdmin: adding('SYS_ADMIN'),
  bindService: adding('NET_BIND_SERVICE', 'CHOWN'),
  istio: withSpec({ labels: { 'sidecar.istio.io/inject': 'true' } }),
  istioWithoutInit: withSpec({
    labels: { 'sidecar.istio.io/inject': 'true' },
    annotations: { 'sidecar.istio.io/interceptionMode': 'NONE' },
  }),
  linkerd: withSpec({ annotations: { 'linkerd.io/inject': 'enabled' } }),
  arm: withSpec({ nodeSelector: { 'kubernetes.io/arch': 'arm64' } }),
  armByAffinity: requiring(['In', 'arm64'], ['NotIn', 'amd64']),
  armOrX86: requiring(['In', 'arm64'], ['In', 'amd64', 'arm64']),
  windows: withSpec({ nodeSelector: { 'kubernetes.io/os': 'windows' } }),
  windowsByOs: withSpec({ os: { name: 'windows' } }),
  ebs: withSpec({ volumes: [{ name: 'data', awsElasticBlockStore: { volumeID: 'vol-1' } }] }),
  storage10: scratch('10Gi'),
  storage175: scratch('175Gi'),
  storage200: scratch('200Gi'),
  storage600: withContainer({}, { 'ephemeral-storage': '600Gi' }),
  none: pod([container('1/1536Mi', '', { securityContext: { privileged: false }, ports: [{ hostPort: 0 }] })], {
    hostNetwork: false,
    nodeSelector: { 'kubernetes.io/os': 'linux', 'kubernetes.io/arch': 'amd64' },
  }),
};

/** The names of the pods above that get a finding of the rule. */
export function listFeaturesWith(rule, platform) {
  return Object.keys(FEATURES).filter((name) => findingsFor(rule, FEATURES[name], { platform }).length > 0);
}
