import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { benchPod, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

const COUNT = 50_000;

/** One pod in ten runs on an ordinary node. The others all record one size, so most of them differ from the prediction. */
function fargatePod(index: number): object {
  const { metadata, spec, ...rest } = benchPod(index);
  if (index % 10 === 5) return { ...rest, metadata, spec: { ...spec, nodeName: `ip-${index % 100}.ec2.internal` } };
  return {
    ...rest,
    metadata: { ...metadata, annotations: { CapacityProvisioned: '2vCPU 4GB' } },
    spec: { ...spec, nodeName: `fargate-ip-${index}.ec2.internal` },
  };
}

function checkDump(count: number): () => Sample {
  const file = `running-${count}.json`;
  const list = { apiVersion: 'v1', kind: 'List', items: times(count, fargatePod) };
  writeFileSync(join(SCRATCH, file), JSON.stringify(list, null, 4));
  const command = [process.execPath, join(ROOT, 'dist', 'packs', 'cli', 'main.js'), 'check', file];
  return () => timeProcess([...command, '--platform', 'fargate'], 'predictions matched');
}

export async function benchRunningPods(): Promise<void> {
  const { all, fifth } = await race(`check, on a dump of ${COUNT} running pods`, 3, {
    all: checkDump(COUNT),
    fifth: checkDump(COUNT / 5),
  });
  ratio('all / a fifth, time', all.seconds / fifth.seconds, { floor: 6.5, goal: 5.5 });
  ratio('all / a fifth, peak memory', all.mebibytes / fifth.mebibytes, { floor: 5.5, goal: 5.5 });
}
