import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';

type Container = k8s.types.input.core.v1.Container;

// `pulumi config set sale true` gives checkout more than CCI upgrades to on its own.
const config = new pulumi.Config();
const isSale = config.getBoolean('sale') ?? false;

// Renders files instead of deploying, so that the example can never reach a cluster.
const provider = new k8s.Provider('render', {
  kubeconfig: '',
  renderYamlToDirectory: config.get('renderTo') ?? 'rendered',
});

const namespace = new k8s.core.v1.Namespace('shop', { metadata: { name: 'shop' } }, { provider });

function service(name: string, replicas: number, containers: Container[]): void {
  const metadata = { name, namespace: namespace.metadata.name };
  const labels = { app: name };
  const template = { metadata: { labels }, spec: { containers } };
  new k8s.apps.v1.Deployment(
    name,
    { metadata, spec: { replicas, selector: { matchLabels: labels }, template } },
    { provider },
  );
  new k8s.core.v1.Service(name, { metadata, spec: { selector: labels, ports: [{ port: 8080 }] } }, { provider });
}

// 6 vCPU / 14 GiB is no flavor, so it is upgraded.
service('web', 3, [{ name: 'web', image: 'example/web:1.4', resources: { requests: { cpu: '6', memory: '14Gi' } } }]);

service('checkout', 2, [
  {
    name: 'api',
    image: 'example/checkout:2.1',
    resources: { requests: isSale ? { cpu: '32', memory: '95Gi' } : { cpu: '2', memory: '5632Mi' } },
  },
  { name: 'proxy', image: 'example/proxy:1.0', resources: { requests: { cpu: '1', memory: '1Gi' } } },
]);

// With limits alone, Kubernetes requests both limits in full, which doubles the flavor's vCPUs.
service('search', 2, [
  { name: 'engine', image: 'example/search:3.0', resources: { limits: { cpu: '2', memory: '5Gi' } } },
  { name: 'indexer', image: 'example/indexer:3.0', resources: { limits: { cpu: '1', memory: '1280Mi' } } },
]);
