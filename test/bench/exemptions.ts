import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { ROOT } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

const [WORKLOADS, FEW, MANY] = [3000, 300, 3000];

/** Every workload is above the cap. Half of the patterns start with a wildcard, which no prefix can rule out. */
function settingsWith(exemptions: number): object {
  const pattern = (index: number): string => (index % 2 === 0 ? `team-${index}/service-*` : `*/service-${index}`);
  return {
    maxFlavor: { cpu: 0.25 },
    exemptions: times(exemptions, (index) => ({ rule: 'flavor-cap', workload: pattern(index), reason: 'Agreed' })),
  };
}

export async function benchExemptions(): Promise<void> {
  const workloads = times(WORKLOADS, (index) => {
    const object = benchDeployment(index);
    object.metadata.namespace = `team-${index}`;
    return dump(object, { noRefs: true });
  });
  writeFileSync(join(SCRATCH, 'exempt.yaml'), workloads.join('---\n'));
  const check = (exemptions: number): (() => Sample) => {
    const settings = `exemptions-${exemptions}.yaml`;
    writeFileSync(join(SCRATCH, settings), dump(settingsWith(exemptions)));
    const command = [process.execPath, join(ROOT, 'dist', 'packs', 'cli', 'main.js'), 'check', 'exempt.yaml'];
    return () => timeProcess([...command, '--config', settings, '--format', 'json'], 'Exempt (Agreed)');
  };

  const result = await race(`check, on ${WORKLOADS} Deployments with wildcard exemptions`, 3, {
    [`${FEW} exemptions`]: check(FEW),
    [`${MANY} exemptions`]: check(MANY),
  });
  ratio('ten times the exemptions', result[`${MANY} exemptions`].seconds / result[`${FEW} exemptions`].seconds, {
    floor: 3,
    goal: 11,
  });
}
