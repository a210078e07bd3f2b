import { spawn } from 'node:child_process';
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { findTool } from '../../scripts/engine';
import { describeUnless, scratch } from './tools';

const HOST = '127.0.0.1';

function missing() {
  if (!findTool('kube-apiserver')) return 'There is no kube-apiserver: build it with Go by `npm run engine`.';
  return findTool('etcd') ? undefined : "There is no etcd: install it, for example Debian's etcd-server.";
}

export const describeWithApiServer = describeUnless(missing());

/** All are held open until the last is chosen, so that no two are the same. */
async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function until(what, isSo, seconds = 150) {
  for (const deadline = Date.now() + seconds * 1000; !(await isSo()); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}.`);
  }
}

function collectionOf({ apiVersion, kind, metadata }) {
  const plural = kind.toLowerCase() + (kind.endsWith('s') ? 'es' : 's');
  const group = apiVersion === 'v1' ? '/api/v1' : `/apis/${apiVersion}`;
  return `${group}/${metadata.namespace ? `namespaces/${metadata.namespace}/` : ''}${plural}`;
}

/**
 * A real, empty kube-apiserver on the loopback address. It has no controllers and no nodes: defaulting, validation
 * and admission are real, but no pod runs. The caller must `stop` it.
 */
export async function startApiServer() {
  const [port, etcdPort, peerPort] = await freePorts(3);
  const token = randomBytes(16).toString('hex');
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const folder = scratch({
    tokens: `${token},admin,admin,system:masters\n`,
    key: privateKey.export({ type: 'pkcs1', format: 'pem' }),
  });
  const [key, certificate, log, kubeconfig] = ['key', 'apiserver.crt', 'log', 'kubeconfig'].map((name) =>
    join(folder, name),
  );
  const output = openSync(log, 'a');
  const start = (tool, flags) =>
    spawn(
      findTool(tool),
      Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
      { stdio: ['ignore', output, output], env: {} },
    );
  const etcd = `http://${HOST}:${etcdPort}`;
  const processes = [
    start('etcd', {
      'data-dir': join(folder, 'etcd'),
      'listen-client-urls': etcd,
      'advertise-client-urls': etcd,
      'listen-peer-urls': `http://${HOST}:${peerPort}`,
    }),
    start('kube-apiserver', {
      'etcd-servers': etcd,
      'bind-address': HOST,
      'advertise-address': HOST,
      'secure-port': port,
      'cert-dir': folder,
      'token-auth-file': join(folder, 'tokens'),
      'endpoint-reconciler-type': 'none',
      'service-cluster-ip-range': '10.0.0.0/24',
      'disable-admission-plugins': 'ServiceAccount',
      'service-account-issuer': 'podfit',
      'service-account-key-file': key,
      'service-account-signing-key-file': key,
    }),
  ];
  const exits = processes.map((child) => once(child, 'exit'));
  const agent = new Agent({ keepAlive: true, maxSockets: 8 });
  const stop = async () => {
    agent.destroy();
    for (const child of processes) child.kill('SIGKILL');
    await Promise.all(exits);
  };

  /** Gives `{ ok, body }`, where the body of a refusal has a `message`. Throws if the fault is the server's. */
  const call = async (method, path, body?) => {
    const type = method === 'PATCH' ? 'application/strategic-merge-patch+json' : 'application/json';
    const headers = { authorization: `Bearer ${token}`, 'content-type': type };
    const sent = request({ host: HOST, port, method, path, headers, agent, ca: readFileSync(certificate) });
    const [response] = await once(sent.end(body && JSON.stringify(body)), 'response');
    const [{ statusCode }, answer] = [response, await text(response)];
    if (statusCode >= 429) throw new Error(`${method} ${path}: ${statusCode} ${answer}`);
    return { ok: statusCode < 300, body: answer.startsWith('{') ? JSON.parse(answer) : answer };
  };

  /** A quota gets the status that its controller would give it, without which it counts for nothing. */
  const create = async (object) => {
    const created = await call('POST', collectionOf(object), object);
    if (!created.ok || object.kind !== 'ResourceQuota') return created;
    const { hard = {} } = created.body.spec;
    const used = Object.fromEntries(Object.keys(hard).map((name) => [name, '0']));
    const status = { hard, used: { ...used, ...object.status?.used } };
    return call('PUT', `${collectionOf(object)}/${object.metadata.name}/status`, { ...created.body, status });
  };
  const dryRun = (object) => call('POST', `${collectionOf(object)}?dryRun=All`, object);

  try {
    await until('the API server', async () => {
      if (processes.some((child) => child.exitCode !== null)) throw new Error('etcd or kube-apiserver has stopped.');
      return existsSync(certificate) && (await call('GET', '/readyz').catch(() => ({}))).ok;
    });
  } catch (error) {
    await stop();
    throw new Error(`${error.message}\n${readFileSync(log, 'utf8').slice(-2000)}`, { cause: error });
  }
  writeFileSync(
    kubeconfig,
    JSON.stringify({
      apiVersion: 'v1',
      kind: 'Config',
      'current-context': 'local',
      clusters: [
        { name: 'local', cluster: { server: `https://${HOST}:${port}`, 'certificate-authority': certificate } },
      ],
      users: [{ name: 'admin', user: { token } }],
      contexts: [{ name: 'local', context: { cluster: 'local', user: 'admin' } }],
    }),
  );
  return { kubeconfig, call, create, dryRun, settle: () => settle(create, dryRun), stop };
}

/**
 * Admission reads from caches. Each takes the objects of its kind in order, so once it acts on a new one it has all
 * that came before.
 */
async function settle(create, dryRun) {
  const name = `settle-${randomBytes(4).toString('hex')}`;
  const metadata = { name, namespace: name };
  const containers = [{ name: 'app', image: 'example/app' }];
  const probe = (spec = {}) => dryRun({ apiVersion: 'v1', kind: 'Pod', metadata, spec: { containers, ...spec } });
  await create({ apiVersion: 'v1', kind: 'Namespace', metadata: { name } });
  // Admission now remembers that the namespace is empty, and learns otherwise from its caches alone.
  await probe();

  await create({ apiVersion: 'scheduling.k8s.io/v1', kind: 'PriorityClass', metadata: { name }, value: 1 });
  await until('a PriorityClass to count', async () => (await probe({ priorityClassName: name })).ok);
  const limits = [{ type: 'Container', max: { cpu: '1' } }];
  await create({ apiVersion: 'v1', kind: 'LimitRange', metadata, spec: { limits } });
  await until('a LimitRange to count', async () => (await probe()).body.spec.containers[0].resources.limits);
  await create({ apiVersion: 'v1', kind: 'ResourceQuota', metadata, spec: { hard: { pods: '0' } } });
  await until('a quota to count', async () => /exceeded quota/.test((await probe()).body.message));
}
