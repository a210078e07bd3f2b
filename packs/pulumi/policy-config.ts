import { createRequire } from 'node:module';
import { InputError } from '../../policies/util/input-error';
import { suggestName } from '../../policies/util/nearest';
import { printable } from '../../policies/util/printable';
import { RULES } from '../../policies/rules';
import { escapeDirectives } from './plain-text';

// Checks Pulumi's policy config (`--policy-pack-config`). Pulumi ignores a key or a policy name that it does not know,
// so a typo would silently leave a cap or a budget out.

/** The part of the SDK's generated gRPC service that receives the whole config. */
interface AnalyzerModule {
  readonly AnalyzerService?: { readonly configure?: { requestDeserialize(bytes: Buffer): ConfigureRequest } };
}

interface ConfigureRequest {
  getPolicyconfigMap(): ReadonlyMap<string, { getProperties(): { toJavaScript(): object } | undefined }>;
}

/** Throws if a policy's config has any key but the setting of its rule. */
export function checkPolicyConfig(policy: string, config: object): void {
  const message = describeUnknownKey(policy, config);
  if (message !== undefined) throw new InputError(printable(message));
}

/**
 * Checks the whole config when Pulumi sends it. Call it before the pack starts. The SDK shows a policy only its own
 * config, so a misspelt policy name can be seen only in the request. An SDK that is laid out otherwise is left alone.
 */
export function watchPolicyConfig(policies: readonly string[]): void {
  const configure = loadAnalyzerModule()?.AnalyzerService?.configure;
  if (configure === undefined) return;
  // One config may serve stacks on several platforms, whose packs have different rules.
  const names = ['all', ...policies, ...RULES.map(({ id }) => id)];
  const deserialize = configure.requestDeserialize.bind(configure);
  configure.requestDeserialize = (bytes) => {
    const request = deserialize(bytes);
    for (const [name, config] of request.getPolicyconfigMap().entries()) {
      const message = names.includes(name)
        ? describeUnknownKey(name, config.getProperties()?.toJavaScript() ?? {})
        : `The policy config names "${name}", which is no policy. ${suggestName(name, names)}`;
      if (message === undefined) continue;
      // The error fails the run, but gRPC does not pass its text on.
      console.error(escapeDirectives(`podfit: ${printable(message)}`));
      throw new InputError(message);
    }
    return request;
  };
}

function describeUnknownKey(policy: string, config: object): string | undefined {
  const setting = RULES.find(({ id }) => id === policy)?.setting;
  const unknown = Object.keys(config).find((key) => key !== setting);
  if (unknown === undefined) return undefined;
  const takes = setting === undefined ? 'only "enforcementLevel"' : `"enforcementLevel" and "${setting}"`;
  const message = `The policy config of "${policy}" has the key "${unknown}", but takes ${takes}.`;
  const owner = RULES.find((rule) => rule.setting === unknown)?.id;
  if (owner !== undefined) return `${message} That key belongs to the policy "${owner}".`;
  const example = setting === 'maxContainers' ? '12' : '{ "cpu": 16 }';
  return setting === undefined ? message : `${message} For example: "${policy}": { "${setting}": ${example} }`;
}

function loadAnalyzerModule(): AnalyzerModule | undefined {
  try {
    return createRequire(require.resolve('@pulumi/policy'))('@pulumi/pulumi/proto/analyzer_grpc_pb') as AnalyzerModule;
  } catch {
    return undefined;
  }
}
