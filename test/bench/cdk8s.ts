import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

const APP = `
const { ApiObject, App, Chart, Size } = require(${JSON.stringify(require.resolve('cdk8s'))});
const [style, mode] = process.argv.slice(2);
const app = new App({ outdir: 'synthesised' });
if (mode === 'aspect') require(${JSON.stringify(join(ROOT, 'dist', 'packs', 'cdk8s'))}).PodfitAspect.attach(app);
const charts = Array.from({ length: 20 }, (_, index) => new Chart(app, 'chart-' + index));

function addPlus(chart, { metadata, spec }) {
  const { Cpu, Deployment } = require(${JSON.stringify(require.resolve('cdk8s-plus-33'))});
  const containers = spec.template.spec.containers.map(({ name, image, resources: { requests, limits } }) => {
    const bounds = (key, unit) => ({ request: unit(parseInt(requests[key])), limit: unit(parseInt(limits[key])) });
    return { name, image, resources: { cpu: bounds('cpu', Cpu.millis), memory: bounds('memory', Size.mebibytes) } };
  });
  new Deployment(chart, metadata.name, { metadata, replicas: spec.replicas, containers });
}
const addPlain = (chart, object) => new ApiObject(chart, object.metadata.name, object);

require('./deployments.json').forEach((object, index) => (style === 'plus' ? addPlus : addPlain)(charts[index % 20], object));
app.synth();
console.log('done');
`;

export async function benchCdk8s(): Promise<void> {
  writeFileSync(join(SCRATCH, 'app.js'), APP);
  writeFileSync(join(SCRATCH, 'deployments.json'), JSON.stringify(times(2000, benchDeployment)));
  const synth = (style: string, mode: string) => (): Sample =>
    timeProcess([process.execPath, 'app.js', style, mode], mode === 'aspect' ? 'Total billed' : 'done');
  const result = await race('cdk8s synth of 2000 Deployments in 20 charts', 21, {
    'cdk8s-plus, aspect': synth('plus', 'aspect'),
    'cdk8s-plus, none': synth('plus', 'none'),
    'ApiObject, aspect': synth('plain', 'aspect'),
    'ApiObject, none': synth('plain', 'none'),
  });
  for (const [style, floor, goal] of [
    ['cdk8s-plus', 1.55, 1.3],
    ['ApiObject', 1.9, 1.2],
  ] as const) {
    ratio(`${style}, aspect / none`, result[`${style}, aspect`].seconds / result[`${style}, none`].seconds, {
      floor,
      goal,
    });
  }
}
