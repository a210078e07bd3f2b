import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

function urnOf(name: string): string {
  return `urn:pulumi:dev::${PROJECT.name}::**::${name}`;
}

/** A real stack with a file backend and a home of its own. It reaches no cluster and downloads nothing. */
export class PulumiSandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'podfit-pulumi-'));
  readonly renderTo = join(this.folder, 'rendered');

  preview(program: () => unknown, options: RunOptions = {}): Promise<Run> {
    return this.run('preview', program, options);
  }

  up(program: () => unknown, options: RunOptions = {}): Promise<Run> {
    return this.run('up', program, options);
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

  private write(name: string, content: object | string): string {
    const file = join(this.folder, name);
    writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
    return file;
  }

  private async stack(program: () => unknown, { settings, config = {} }: RunOptions): Promise<Stack> {
    for (const name of ['state', 'home', 'project']) mkdirSync(join(this.folder, name), { recursive: true });
    // The Automation API finds the CLI, and asks its version, with this process's own environment.
    Object.assign(process.env, {
      PATH: toolPath(),
      PULUMI_SKIP_UPDATE_CHECK: 'true',
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
    });
    const envVars = {
      PULUMI_HOME: join(this.folder, 'home'),
      PULUMI_BACKEND_URL: pathToFileURL(join(this.folder, 'state')).href,
      PULUMI_CONFIG_PASSPHRASE: 'sandbox',
      KUBECONFIG: this.write('kubeconfig', ''),
      PODFIT_CONFIG: settings === undefined ? '' : this.write('podfit.yaml', settings),
    };
    const stack = await LocalWorkspace.createOrSelectStack(
      { projectName: PROJECT.name, stackName: 'dev', program: async () => void (await program()) },
      { workDir: join(this.folder, 'project'), envVars, pulumiCommand: await PulumiCommand.get() },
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
      target: target?.map(urnOf),
      exclude: exclude?.map(urnOf),
      onEvent: (event) => events.push(event),
      onOutput: (text) => (output += text),
      onError: (text) => (output += text),
    }).then(
      () => true,
      () => false,
    );
    const nameIn = (urn = ''): string => urn.split('::').at(-1) ?? '';
    return {
      passed,
      output,
      seconds: (performance.now() - started) / 1000,
      violations: events.flatMap(({ policyEvent: event }) =>
        event
          ? {
              policy: event.policyName,
              level: event.enforcementLevel,
              resource: nameIn(event.resourceUrn),
              message: event.message,
            }
          : [],
      ),
      remediated: events.flatMap((event) => {
        const { policyRemediationEvent: remediation } = event as { policyRemediationEvent?: { resourceUrn: string } };
        return remediation ? nameIn(remediation.resourceUrn) : [];
      }),
      changes: events.find(({ summaryEvent }) => summaryEvent)?.summaryEvent?.resourceChanges ?? {},
    };
  }
}
