import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LocalWorkspace, PulumiCommand, type EngineEvent, type Stack } from '@pulumi/pulumi/automation';
import { load, loadAll } from 'js-yaml';
import { ROOT, toolPath } from './engine';

export const READY_PACK = join(ROOT, 'packs', 'pulumi');
export const PROJECT = load(readFileSync(join(ROOT, 'Pulumi.yaml'), 'utf8')) as { name: string; main: string };

export interface RunOptions {
  /** The ready pack by default. Null runs with none. */
  readonly pack?: string | null;
  /** The content of the file for `--policy-pack-config`. */
  readonly packConfig?: object;
  /** The content of a podfit.yaml that PODFIT_CONFIG names. */
  readonly settings?: object | string;
  /** More environment variables for the CLI, and so for the pack. */
  readonly env?: Record<string, string>;
  /** The stack's name. The default is `dev`. */
  readonly stack?: string;
  /** The stack's config. */
  readonly config?: Record<string, string>;
  /** The names of the resources for `--target`, and for `--exclude`. */
  readonly target?: readonly string[];
  readonly exclude?: readonly string[];
}

export interface Run {
  readonly passed: boolean;
  readonly output: string;
  readonly violations: { policy: string; level: string; resource: string; message: string }[];
  /** The names of the resources that a remediation changed. */
  readonly remediated: string[];
  /** The number of resources for each kind of step. */
  readonly changes: Record<string, number>;
  /** Of the command alone, without setting up the stack. */
  readonly seconds: number;
}

function toUrnPattern(name: string): string {
  return `urn:pulumi:*::${PROJECT.name}::**::${name}`;
}

/** A real stack with a file backend and a home of its own. It reaches no cluster and downloads nothing. */
export class PulumiSandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'podfit-pulumi-'));
  readonly renderTo = join(this.folder, 'rendered');
  /** The folder of Pulumi.yaml, in which the CLI runs. */
  readonly project = join(this.folder, 'project');

  preview(program: () => unknown, options: RunOptions = {}): Promise<Run> {
    return this.run('preview', program, options);
  }

  up(program: () => unknown, options: RunOptions = {}): Promise<Run> {
    return this.run('up', program, options);
  }

  /** Runs `pulumi policy analyze` on what the last `up` deployed. */
  analyze(options: RunOptions = {}): Pick<Run, 'passed' | 'output'> {
    const { pack, stack = 'dev' } = options;
    const args = ['policy', 'analyze', '--stack', stack, '--policy-pack', pack ?? READY_PACK, '--color', 'never'];
    const env = { ...process.env, ...this.createEnvironment(options) };
    const { status, stdout, stderr } = spawnSync('pulumi', args, { cwd: this.project, env, encoding: 'utf8' });
    return { passed: status === 0, output: stdout + stderr };
  }

  /** Writes a file below the sandbox's folder, and returns its path. An object is written as JSON. */
  write(name: string, content: object | string): string {
    const file = join(this.folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
    return file;
  }

  /** The manifests that `up` wrote, by kind and name. */
  rendered(): Record<string, unknown> {
    const objects = this.filesUnder(this.renderTo).flatMap((text) => loadAll(text));
    const keyOf = ({ kind, metadata }: { kind: string; metadata: { name: string } }): string =>
      `${kind}/${metadata.name}`;
    return Object.fromEntries(objects.map((object) => [keyOf(object as Parameters<typeof keyOf>[0]), object]));
  }

  /** All that the backend has stored, as text. */
  state(): string {
    return this.filesUnder(join(this.folder, 'state')).join('\n');
  }

  /** Each resource's inputs, as the last `up` stored them. */
  inputs(): unknown[] {
    const file = join(this.folder, 'state', '.pulumi', 'stacks', PROJECT.name, 'dev.json');
    const { resources } = JSON.parse(readFileSync(file, 'utf8')).checkpoint.latest;
    return resources.map(({ inputs = {} }) => inputs);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private filesUnder(folder: string): string[] {
    return readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'));
  }

  private createEnvironment({ settings, env }: RunOptions): Record<string, string> {
    return {
      PULUMI_HOME: join(this.folder, 'home'),
      PULUMI_BACKEND_URL: pathToFileURL(join(this.folder, 'state')).href,
      PULUMI_CONFIG_PASSPHRASE: 'sandbox',
      HELM_CACHE_HOME: join(this.folder, 'helm'),
      HELM_CONFIG_HOME: join(this.folder, 'helm'),
      KUBECONFIG: this.write('kubeconfig', ''),
      PODFIT_CONFIG: settings === undefined ? '' : this.write('settings/podfit.yaml', settings),
      ...env,
    };
  }

  private async stack(program: () => unknown, options: RunOptions): Promise<Stack> {
    const { stack: stackName = 'dev', config = {} } = options;
    for (const name of ['state', 'home', 'project']) mkdirSync(join(this.folder, name), { recursive: true });
    // The Automation API finds the CLI, and asks its version, with this process's own environment.
    Object.assign(process.env, {
      PATH: toolPath(),
      PULUMI_SKIP_UPDATE_CHECK: 'true',
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
    });
    const envVars = this.createEnvironment(options);
    const stack = await LocalWorkspace.createOrSelectStack(
      { projectName: PROJECT.name, stackName, program: async () => void (await program()) },
      { workDir: this.project, envVars, pulumiCommand: await PulumiCommand.get() },
    );
    for (const [key, value] of Object.entries(config)) await stack.setConfig(key, { value });
    return stack;
  }

  private async run(command: 'preview' | 'up', program: () => unknown, options: RunOptions): Promise<Run> {
    const { pack = READY_PACK, packConfig, target, exclude } = options;
    const stack = await this.stack(program, options);
    const events: EngineEvent[] = [];
    let output = '';
    const started = performance.now();
    const passed = await stack[command]({
      color: 'never',
      policyPacks: pack === null ? [] : [pack],
      policyPackConfigs: packConfig ? [this.write('pack-config.json', packConfig)] : [],
      target: target?.map(toUrnPattern),
      exclude: exclude?.map(toUrnPattern),
      onEvent: (event) => events.push(event),
      onOutput: (text) => (output += text),
      onError: (text) => (output += text),
    }).then(
      () => true,
      () => false,
    );
    const getResourceName = (urn = ''): string => urn.split('::').at(-1) ?? '';
    return {
      passed,
      output,
      seconds: (performance.now() - started) / 1000,
      violations: events.flatMap(({ policyEvent: event }) =>
        event
          ? {
              policy: event.policyName,
              level: event.enforcementLevel,
              resource: getResourceName(event.resourceUrn),
              message: event.message,
            }
          : [],
      ),
      remediated: events.flatMap((event) => {
        const { policyRemediationEvent: remediation } = event as { policyRemediationEvent?: { resourceUrn: string } };
        return remediation ? getResourceName(remediation.resourceUrn) : [];
      }),
      changes: events.find(({ summaryEvent }) => summaryEvent)?.summaryEvent?.resourceChanges ?? {},
    };
  }
}
