import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../tools/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

// Plain ApiObjects are the cheapest to synthesise, which makes the aspect's share the largest.
const APP = `
const { ApiObject, App, Chart } = require(${JSON.stringify(require.resolve('cdk8s'))});
const app = new App({ outdir: 'synthesised' });
if (process.argv[2] === 'aspect') require(${JSON.stringify(join(ROOT, 'dist', 'packs', 'cdk8s'))}).PodfitAspect.attach(app);
const charts = Array.from({ length: 20 }, (_, index) => new Chart(app, 'chart-' + index));
require('./deployments.json').forEach((object, index) => new ApiObject(charts[index % 20], object.metadata.name, object));
app.synth();
console.log('done');
`;

export async function benchCdk8s(): Promise<void> {
  writeFileSync(join(SCRATCH, 'app.js'), APP);
  writeFileSync(join(SCRATCH, 'deployments.json'), JSON.stringify(times(2000, benchDeployment)));
  const synth = (mode: string, proof: string) => (): Sample => timeProcess([process.execPath, 'app.js', mode], proof);
  const { aspect, plain } = await race('cdk8s synth of 2000 Deployments in 20 charts', 7, {
    aspect: synth('aspect', 'Total billed'),
    plain: synth('plain', 'done'),
  });
  ratio('aspect / plain', aspect.seconds / plain.seconds, { most: 1.3 });
}
