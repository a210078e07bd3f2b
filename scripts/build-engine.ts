import { writeFileSync } from 'node:fs';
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

// With no Node language host, the CLI starts a pack through this name, in the pack's folder.
const LAUNCHER = `#!/bin/sh
exec node "$(node -p "require.resolve('@pulumi/pulumi/cmd/run-policy-pack')")" "$@"
`;

try {
  for (const tool of [PULUMI, KUBERNETES_PROVIDER, HELM, HELM_3, KUSTOMIZE, API_SERVER, KUBECTL, FLUX_ORACLE])
    ensureBuilt(tool);
  writeFileSync(join(ENGINE_DIR, 'pulumi-analyzer-policy-nodejs'), LAUNCHER, { mode: 0o755 });
  console.log(ENGINE_DIR);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
