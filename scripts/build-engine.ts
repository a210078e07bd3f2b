import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINE_DIR } from './engine';
import {
  API_SERVER,
  ensureBuilt,
  FLUX_ORACLE,
  HELM,
  HELM_3,
  KUBECTL,
  KUBERNETES_PROVIDER,
  KUSTOMIZE,
  PULUMI,
} from './go-tools';

try {
  for (const tool of [PULUMI, KUBERNETES_PROVIDER, HELM, HELM_3, KUSTOMIZE, API_SERVER, KUBECTL, FLUX_ORACLE])
    ensureBuilt(tool);
  const launcher = readFileSync(join(__dirname, 'policy-launcher.js'));
  writeFileSync(join(ENGINE_DIR, 'pulumi-analyzer-policy-nodejs'), launcher, { mode: 0o755 });
  console.log(ENGINE_DIR);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
