import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINE_DIR, PROVIDER } from './engine';

export interface GoTool {
  readonly name: string;
  /** With its pinned version. */
  readonly module: string;
  /** The package to build, or the source of a main of our own. */
  readonly command: { readonly package: string } | { readonly source: string };
  readonly link?: string;
  /** Arguments for `go mod edit`, given the text of the module's own go.mod. */
  readonly edits?: (goMod: string) => string[];
}

export const PULUMI: GoTool = {
  name: 'pulumi',
  module: 'github.com/pulumi/pulumi/pkg/v3@v3.248.0',
  command: { package: 'github.com/pulumi/pulumi/pkg/v3/cmd/pulumi' },
  link: '-X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v3.248.0',
};

// The provider's own command embeds generated files that its module lacks. An empty schema is enough.
export const KUBERNETES_PROVIDER: GoTool = {
  name: PROVIDER,
  module: 'github.com/pulumi/pulumi-kubernetes/provider/v4@v4.0.0-20260115033456-f47bc2d6f199',
  command: {
    source: `package main

import "github.com/pulumi/pulumi-kubernetes/provider/v4/pkg/provider"

func main() {
	provider.Serve("kubernetes", "4.34.2", []byte("{}"), nil)
}
`,
  },
};

export const HELM: GoTool = {
  name: 'helm',
  module: 'helm.sh/helm/v4@v4.2.4',
  command: { package: 'helm.sh/helm/v4/cmd/helm' },
};

export const HELM_3: GoTool = {
  name: 'helm3',
  module: 'helm.sh/helm/v3@v3.21.4',
  command: { package: 'helm.sh/helm/v3/cmd/helm' },
};

export const KUSTOMIZE: GoTool = {
  name: 'kustomize',
  module: 'sigs.k8s.io/kustomize/kustomize/v5@v5.8.2',
  command: { package: 'sigs.k8s.io/kustomize/kustomize/v5' },
};

export const API_SERVER: GoTool = {
  name: 'kube-apiserver',
  module: 'k8s.io/kubernetes@v1.36.3',
  command: { package: 'k8s.io/kubernetes/cmd/kube-apiserver' },
  link: '-X k8s.io/component-base/version.gitVersion=v1.36.3',
  // Its go.mod points at folders of its own repository. Each is also published as a module.
  edits: (goMod) =>
    [...goMod.matchAll(/(k8s\.io\/[\w-]+) => \.\/staging/g)].map(([, name]) => `-replace=${name}=${name}@v0.36.3`),
};

/** From the API server's module and with its edits, so that the two share most of their compiled packages. */
export const KUBECTL: GoTool = {
  ...API_SERVER,
  name: 'kubectl',
  command: { package: 'k8s.io/kubernetes/cmd/kubectl' },
};

/** Runs Flux's own libraries, which the tests compare podfit with. */
export const FLUX_ORACLE: GoTool = {
  name: 'flux-oracle',
  module: 'github.com/fluxcd/pkg/kustomize@v1.41.0',
  command: { source: readFileSync(join(__dirname, 'flux-oracle', 'main.go'), 'utf8') },
  edits: () => ['-require=github.com/fluxcd/pkg/chartutil@v1.27.2'],
};

export const KUBE_LINTER: GoTool = {
  name: 'kube-linter',
  module: 'golang.stackrox.io/kube-linter@v0.6.4',
  command: { package: 'golang.stackrox.io/kube-linter/cmd/kube-linter' },
};

/** Builds a tool into the engine folder unless it is there, and gives its path. Progress goes to stderr. */
export function ensureBuilt(tool: GoTool): string {
  const binary = join(ENGINE_DIR, tool.name);
  // A module each, because the provider does not compile against the CLI's newer dependencies.
  const folder = join(ENGINE_DIR, 'modules', tool.name);
  const stamp = join(folder, 'built.json');
  if (existsSync(binary) && existsSync(stamp) && readFileSync(stamp, 'utf8') === JSON.stringify(tool)) return binary;

  console.error(`Building ${tool.name} from ${tool.module}. The first time takes several minutes.`);
  const started = Date.now();
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const go = (...args: string[]): string => {
    const { status, error, stdout } = spawnSync('go', args, {
      cwd: folder,
      encoding: 'utf8',
      // The compiler spends much of its time collecting garbage.
      env: { GOGC: '400', ...process.env },
      stdio: ['ignore', 'pipe', 2],
    });
    if (error) throw new Error(`Go is needed to build ${tool.name}, and could not be run: ${error.message}`);
    if (status !== 0) throw new Error(`\`go ${args.join(' ')}\` failed in ${folder}`);
    return stdout;
  };
  go('mod', 'init', `podfit/${tool.name}`);
  if (tool.edits) {
    const { GoMod } = JSON.parse(go('mod', 'download', '-json', tool.module)) as { GoMod: string };
    go('mod', 'edit', ...tool.edits(readFileSync(GoMod, 'utf8')), `-require=${tool.module}`);
  } else go('get', tool.module);
  if ('source' in tool.command) writeFileSync(join(folder, 'main.go'), tool.command.source);
  const target = 'package' in tool.command ? tool.command.package : '.';
  go('build', '-mod=mod', '-gcflags=all=-dwarf=false', '-ldflags', `-s -w ${tool.link ?? ''}`, '-o', 'binary', target);
  renameSync(join(folder, 'binary'), binary);
  writeFileSync(stamp, JSON.stringify(tool));
  console.error(`Built ${tool.name} in ${Math.round((Date.now() - started) / 1000)} s.`);
  return binary;
}
