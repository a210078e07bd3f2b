import { cpus } from 'node:os';
import { benchAdmission } from './admission';
import { benchCdk8s } from './cdk8s';
import { benchChanges } from './changes';
import { benchCommand } from './command';
import { benchExemptions } from './exemptions';
import { benchGrowth } from './growth';
import { benchPulumi } from './pulumi';
import { benchRender } from './render';
import { benchValues } from './values';
import { benchRunningPods } from './running-pods';

const SUITES = {
  command: benchCommand,
  admission: benchAdmission,
  'running-pods': benchRunningPods,
  exemptions: benchExemptions,
  growth: benchGrowth,
  render: benchRender,
  changes: benchChanges,
  values: benchValues,
  cdk8s: benchCdk8s,
  pulumi: benchPulumi,
};

async function main(chosen: string[]): Promise<void> {
  const unknown = chosen.find((name) => !(name in SUITES));
  if (unknown !== undefined)
    throw new Error(`There is no suite "${unknown}". The suites are ${Object.keys(SUITES).join(', ')}.`);
  console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}`);
  for (const [name, run] of Object.entries(SUITES)) if (chosen.length === 0 || chosen.includes(name)) await run();
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
