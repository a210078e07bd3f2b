import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dump } from 'js-yaml';
import { ROOT } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess, type Sample } from './measure';

/** Each file's name, followed by its documents. */
type Files = [name: string, ...documents: object[]][];

/** A base with a file for each workload, and an overlay with a name prefix and a patch for each. */
function withPatches(count: number): Files {
  const files = times(count, (index) => `${index}.yaml`);
  return [
    ...files.map((file, index): Files[number] => [`base/${file}`, benchDeployment(index)]),
    ...files.map((file, index): Files[number] => [`prod/${file}`, benchDeployment(index, 250)]),
    ['base/kustomization.yaml', { resources: files }],
    [
      'prod/kustomization.yaml',
      { namePrefix: 'prod-', resources: ['../base'], patches: files.map((path) => ({ path })) },
    ],
  ];
}

/** Namespaces, and as many files with a workload that could be in any of them. */
function withNamespaces(count: number): Files {
  const namespace = (index: number): object => ({
    apiVersion: 'v1',
    kind: 'Namespace',
    metadata: { name: `team-${index}` },
  });
  const workloads = times(count, (index): Files[number] => {
    const object = benchDeployment(index);
    object.metadata.namespace = '${NS}';
    return [`${index}.yaml`, object];
  });
  return [['namespaces.yaml', ...times(count, namespace)], ...workloads];
}

/** An Argo CD Application for each cluster. Each deploys a folder of plain manifests, so no tool runs. */
function withTargets(count: number): Files {
  return times(count, (index): Files => {
    const source = { repoURL: 'https://git.example.test/deploy.git', path: `apps/${index}` };
    const spec = { source, destination: { name: `cluster-${index}` } };
    const metadata = { name: `app-${index}` };
    return [
      [`argo/${index}.yaml`, { apiVersion: 'argoproj.io/v1alpha1', kind: 'Application', metadata, spec }],
      [`apps/${index}/app.yaml`, benchDeployment(index)],
    ];
  }).flat();
}

function check(
  name: string,
  count: number,
  generate: (count: number) => Files,
  flags: readonly string[],
): () => Sample {
  const folder = `${name}-${count}`;
  mkdirSync(join(SCRATCH, folder, '.git'), { recursive: true });
  for (const [file, ...documents] of generate(count)) {
    mkdirSync(dirname(join(SCRATCH, folder, file)), { recursive: true });
    writeFileSync(join(SCRATCH, folder, file), documents.map((each) => dump(each, { noRefs: true })).join('---\n'));
  }
  const command = [process.execPath, join(ROOT, 'dist', 'packs', 'cli', 'main.js'), 'check', folder, ...flags];
  return () => timeProcess(command, `${count} workloads`);
}

/** These inputs invite a loop over workloads inside a loop over something else. */
export async function benchGrowth(): Promise<void> {
  for (const [name, count, generate, flags] of [
    ['patches', 500, withPatches, []],
    ['namespaces', 200, withNamespaces, []],
    ['targets', 200, withTargets, ['--render']],
  ] as const) {
    const [few, many] = [`${count} ${name}`, `${count * 10} ${name}`];
    const result = await race(`check, with more ${name} and as many more workloads`, 3, {
      [few]: check(name, count, generate, flags),
      [many]: check(name, count * 10, generate, flags),
    });
    ratio(`ten times the ${name}`, result[many].seconds / result[few].seconds, { floor: 11, goal: 11 });
  }
}
