import { App, Chart, Size } from 'cdk8s';
import { Cpu, Deployment, Namespace, type ContainerProps } from 'cdk8s-plus-33';
import { PodfitAspect } from 'podfit/cdk8s';

// `SALE=true` gives checkout more than CCI upgrades to on its own.
const isSale = process.env.SALE === 'true';

const app = new App();
PodfitAspect.attach(app);

const chart = new Chart(app, 'shop', { namespace: 'shop' });
new Namespace(chart, 'namespace', { metadata: { name: 'shop' } });

function service(name: string, replicas: number, containers: ContainerProps[]): void {
  const deployment = new Deployment(chart, name, { metadata: { name }, replicas, containers });
  deployment.exposeViaService({ name });
}

function resources(bound: 'request' | 'limit', cores: number, mebibytes: number): ContainerProps['resources'] {
  return { cpu: { [bound]: Cpu.units(cores) }, memory: { [bound]: Size.mebibytes(mebibytes) } };
}

// 6 vCPU / 14 GiB is no flavor, so it is upgraded.
service('web', 3, [
  { name: 'web', image: 'example/web:1.4', portNumber: 8080, resources: resources('request', 6, 14 * 1024) },
]);

service('checkout', 2, [
  {
    name: 'api',
    image: 'example/checkout:2.1',
    portNumber: 8080,
    resources: isSale ? resources('request', 32, 95 * 1024) : resources('request', 2, 5632),
  },
  { name: 'proxy', image: 'example/proxy:1.0', resources: resources('request', 1, 1024) },
]);

// With limits alone, Kubernetes requests both limits in full, which doubles the flavor's vCPUs.
service('search', 2, [
  { name: 'engine', image: 'example/search:3.0', portNumber: 8080, resources: resources('limit', 2, 5 * 1024) },
  { name: 'indexer', image: 'example/indexer:3.0', resources: resources('limit', 1, 1280) },
]);

app.synth();
