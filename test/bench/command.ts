import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { ROOT } from '../../scripts/engine';
import { ensureBuilt, KUBE_LINTER } from '../../scripts/go-tools';
import { benchDeployment, benchPod, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

const COUNT = 10_000;
const LAST = `service-${COUNT - 1}`;

function podfit(words: string, proof = LAST): () => Sample {
  return () =>
    timeProcess([process.execPath, join(ROOT, 'dist', 'packs', 'cli', 'main.js'), ...words.split(' ')], proof);
}

function writeInputs(): void {
  const write = (name: string, text: string): void => writeFileSync(join(SCRATCH, name), text);
  const stream = (count: number, extraMillis: (index: number) => number = () => 0): string =>
    times(count, (index) => dump(benchDeployment(index, extraMillis(index)), { noRefs: true })).join('---\n');
  write('one.yaml', stream(1));
  write('tenth.yaml', stream(COUNT / 10));
  write('all.yaml', stream(COUNT));
  write(
    'some-changed.yaml',
    stream(COUNT, (index) => (index % 10 === 9 ? 250 : 0)),
  );
  write(
    'all-changed.yaml',
    stream(COUNT, () => 250),
  );
  write('pods.json', JSON.stringify({ apiVersion: 'v1', kind: 'List', items: times(COUNT, benchPod) }, null, 4));
  mkdirSync(join(SCRATCH, 'files'));
  times(COUNT, (index) => write(`files/${index}.yaml`, dump(benchDeployment(index), { noRefs: true })));
}

export async function benchCommand(): Promise<void> {
  const kubeLinter = ensureBuilt(KUBE_LINTER);
  writeInputs();
  const checks = ['--do-not-auto-add-defaults', '--include', 'unset-cpu-requirements,unset-memory-requirements'];
  const parse = `console.log(require(${JSON.stringify(require.resolve('js-yaml'))}).loadAll(fs.readFileSync('all.yaml', 'utf8')).length)`;

  const large = await race(`The command, on ${COUNT} Deployments`, 21, {
    check: podfit('check all.yaml --format json'),
    'kube-linter': () => timeProcess([kubeLinter, 'lint', 'all.yaml', ...checks], 'lint errors'),
    'bare js-yaml parse': () => timeProcess([process.execPath, '-e', parse], String(COUNT)),
    'check, a tenth of them': podfit('check tenth.yaml --format json', 'service-999'),
    'check, a file each': podfit('check files --format json'),
  });
  ratio('kube-linter / check, time', large['kube-linter'].seconds / large.check.seconds, {
    floor: 1.05,
    goal: 2.5,
    higherIsBetter: true,
  });
  ratio('check / kube-linter, peak memory', large.check.mebibytes / large['kube-linter'].mebibytes, {
    floor: 1,
    goal: 1,
  });
  ratio('check / bare parse', large.check.seconds / large['bare js-yaml parse'].seconds, { floor: 2.1 });
  ratio('check / a tenth of the input', large.check.seconds / large['check, a tenth of them'].seconds, {
    floor: 4,
    goal: 11,
  });
  ratio('a file each / one file', large['check, a file each'].seconds / large.check.seconds, { floor: 2.1 });

  const small = await race('One small file', 21, {
    check: podfit('check one.yaml', 'service-0'),
    'node -e 0': () => timeProcess([process.execPath, '-e', '0'], ''),
  });
  ratio('check / node -e 0', small.check.seconds / small['node -e 0'].seconds, { floor: 3, goal: 3 });

  const others = await race('The other commands, against check on the same bytes', 7, {
    'check, Deployments': podfit('check all.yaml --format json'),
    fix: podfit('fix all.yaml', 'resource.cci.io/size'),
    'check, pods': podfit('check pods.json --format json'),
    status: podfit('status pods.json --format json'),
    'check, both sides': podfit('check all.yaml all-changed.yaml --format json'),
    'diff, a tenth changed': podfit('diff all.yaml some-changed.yaml --format json'),
    'diff, all changed': podfit('diff all.yaml all-changed.yaml --format json'),
  });
  ratio('fix / check', others.fix.seconds / others['check, Deployments'].seconds, { floor: 2.3, goal: 3 });
  ratio('status / check', others.status.seconds / others['check, pods'].seconds, { floor: 0.8, goal: 1.5 });
  for (const name of ['diff, a tenth changed', 'diff, all changed'] as const) {
    ratio(`${name} / check`, others[name].seconds / others['check, both sides'].seconds, { floor: 1.6, goal: 1.5 });
  }
}
