import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findTool } from '../../scripts/engine';
import { describeUnless, scratch } from './tools';

export const LOGIN = { username: 'me', password: 's3cret-word' };
/** The registry takes only bcrypt hashes. This one is of the password above. */
const HTPASSWD = 'me:$2b$04$podfitpodfitpodfitpodu/ay7rkmGbvRRXfy4Yv92cY8QnQsPhc2\n';

export const describeWithRegistry = describeUnless(
  ['docker-registry', 'openssl', 'helm', 'kustomize'].every(findTool)
    ? undefined
    : 'There is no docker-registry, openssl, helm or kustomize: see .ci/run.',
);

const running = [];
afterAll(() => running.forEach((child) => child.kill('SIGKILL')));

/**
 * Starts three real OCI registries on the loopback address, which share one storage: `plain` without TLS, `open` with
 * TLS, and `private` with TLS and a login. A tool trusts them with SSL_CERT_FILE set to `certificate`.
 */
export async function startRegistries() {
  const folder = scratch({ htpasswd: HTPASSWD });
  const [certificate, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=registry -addext';
  const files = ['-keyout', key, '-out', certificate];
  execFileSync('openssl', [...request.split(' '), 'subjectAltName=IP:127.0.0.1', ...files], { stdio: 'pipe' });
  const tls = { certificate, key };
  const auth = { htpasswd: { realm: 'test', path: join(folder, 'htpasswd') } };
  const [plain, open, locked] = await Promise.all([
    start(folder, 'plain', {}),
    start(folder, 'open', { tls }),
    start(folder, 'private', { tls, auth }),
  ]);
  return { plain, open, private: locked, certificate };
}

function start(folder, name, { tls, auth }) {
  const storage = { filesystem: { rootdirectory: join(folder, 'data') } };
  const file = join(folder, `${name}.json`);
  writeFileSync(file, JSON.stringify({ version: '0.1', storage, auth, http: { addr: '127.0.0.1:0', tls } }));
  const child = spawn(findTool('docker-registry'), ['serve', file], { env: {} });
  running.push(child);
  let [log, accessLog] = ['', ''];
  child.stdout.on('data', (chunk) => (accessLog += chunk));
  return new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`The registry stopped: ${log}`)));
    child.stderr.on('data', (chunk) => {
      const [, host] = /listening on (127\.0\.0\.1:\d+)/.exec((log += chunk)) ?? [];
      if (host) resolve({ host, countRequests: () => accessLog.split('\n').length - 1 });
    });
  });
}

/** Uploads an artifact that is not a chart, as `flux push artifact` would, through the registry without TLS. */
export async function pushArtifact({ host }, name, tag) {
  const base = `http://${host}/v2/${name}`;
  const pushBlob = async (mediaType, body) => {
    const digest = `sha256:${createHash('sha256').update(body).digest('hex')}`;
    const { headers } = await fetch(`${base}/blobs/uploads/`, { method: 'POST' });
    await fetch(`${headers.get('location')}&digest=${digest}`, { method: 'PUT', body });
    return { mediaType, digest, size: body.length };
  };
  const mediaType = 'application/vnd.oci.image.manifest.v1+json';
  const config = await pushBlob('application/vnd.cncf.flux.config.v1+json', '{}');
  const layers = [await pushBlob('application/vnd.cncf.flux.content.v1.tar+gzip', 'manifests')];
  const body = JSON.stringify({ schemaVersion: 2, mediaType, config, layers });
  const { status } = await fetch(`${base}/manifests/${tag}`, {
    method: 'PUT',
    headers: { 'content-type': mediaType },
    body,
  });
  expect(status).toBe(201);
}
