import { execFile, execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { times } from './inputs';
import { race, ratio, SCRATCH, timeProcess } from './measure';
import { COMMAND, useRenderers, writeFile } from './render';

const [OVERLAYS, SERVICES, CHARTS] = [200, 10, 10];

/** A Deployment whose requests are a flavor unless `cpu` is not, so that `fix` has nothing else to edit. */
function deployment(name: string, cpu = '1'): object {
  const labels = { app: name };
  const containers = [{ name: 'app', image: 'app:1', resources: { requests: { cpu, memory: '2Gi' } } }];
  const spec = { selector: { matchLabels: labels }, template: { metadata: { labels }, spec: { containers } } };
  return { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name }, spec };
}

function writeOverlays(): void {
  const services = times(SERVICES, (index) => `service-${index}`);
  for (const name of services) writeFile(`overlays/base/${name}.yaml`, deployment(name));
  writeFile('overlays/base/kustomization.yaml', { resources: services.map((name) => `${name}.yaml`) });
  times(OVERLAYS, (index) => {
    writeFile(`overlays/tenants/${index}/own.yaml`, deployment('own'));
    writeFile(`overlays/tenants/${index}/kustomization.yaml`, {
      resources: ['../../base', 'own.yaml'],
      namespace: `tenant-${index}`,
      replicas: [{ name: services[index % SERVICES], count: 2 }],
    });
  });
  const git = (...args: string[]): Buffer =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.test', ...args], {
      cwd: join(SCRATCH, 'overlays'),
    });
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'Base');
}

/** What a pull request costs, compared with one check of the same repository. */
export async function benchChanges(): Promise<void> {
  useRenderers();
  writeOverlays();
  const run = (args: string, proof: string) => () => {
    writeFile('overlays/tenants/0/own.yaml', deployment('own', '900m'));
    return timeProcess(
      ['sh', '-c', `cd overlays && exec "$0" "$@"`, process.execPath, COMMAND, ...args.split(' ')],
      proof,
    );
  };
  const { check, diff, fix } = await race(
    `${OVERLAYS} overlays of ${SERVICES + 1} Deployments, one of them changed`,
    3,
    {
      check: run('check . --render', `in ${OVERLAYS} targets`),
      diff: run('diff --base HEAD --render', `reaches 1 of ${OVERLAYS} targets`),
      fix: run('fix --write --render .', 'Edited 1 workload'),
    },
  );
  ratio('diff --render / check --render', diff.seconds / check.seconds, { floor: 1.4, goal: 1.2 });
  ratio('fix --write --render / check --render', fix.seconds / check.seconds, { floor: 1.4, goal: 1.2 });
  await countRequests();
}

/** Checks Applications with exact chart versions twice, against a chart repository on the loopback address. */
async function countRequests(): Promise<void> {
  const site = join(SCRATCH, 'site');
  times(CHARTS, (index) => {
    writeFile(`site/${index}/Chart.yaml`, { apiVersion: 'v2', name: `chart-${index}`, version: '1.0.0' });
    writeFile(`site/${index}/templates/web.yaml`, deployment(`web-${index}`));
  });
  execFileSync('helm', ['package', ...times(CHARTS, String)], { cwd: site });
  execFileSync('helm', ['repo', 'index', '.'], { cwd: site });
  let requests = 0;
  const server = createServer(({ url = '' }, response) => {
    requests++;
    response.end(readFileSync(join(site, url)));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const repoURL = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  times(CHARTS, (index) =>
    writeFile(`applications/${index}.yaml`, {
      apiVersion: 'argoproj.io/v1alpha1',
      kind: 'Application',
      metadata: { name: `app-${index}` },
      spec: { destination: { name: 'prod' }, source: { repoURL, chart: `chart-${index}`, targetRevision: '1.0.0' } },
    }),
  );
  const check = async (): Promise<number> => {
    requests = 0;
    const env = { ...process.env, PODFIT_CACHE_DIR: join(SCRATCH, 'cache'), NO_PROXY: '127.0.0.1' };
    const args = [COMMAND, 'check', 'applications', '--render', '--allow-remote', repoURL];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: SCRATCH, env });
    if (!stdout.includes(`${CHARTS} workloads`)) throw new Error(`Not every chart was sized: ${stdout}`);
    return requests;
  };
  try {
    const [first, second] = [await check(), await check()];
    console.log(`\n${CHARTS} charts with exact versions: ${first} requests in the first run`);
    ratio('requests in the second run', second, { floor: 0, goal: 0 });
  } finally {
    server.close();
  }
}
