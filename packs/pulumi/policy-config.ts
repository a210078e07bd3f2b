import { createRequire } from 'node:module';
import { InputError } from '../../policies/util/input-error';
import { suggestName } from '../../policies/util/nearest';
import { printable } from '../../policies/util/printable';
import { RULES } from '../../policies/rules';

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
  const setting = RULES.find(({ id }) => id === policy)?.setting;
  const unknown = Object.keys(config).find((key) => key !== setting);
  if (unknown === undefined) return;
  const takes = setting === undefined ? 'only "enforcementLevel"' : `"enforcementLevel" and "${setting}"`;
  const owner = RULES.find((rule) => rule.setting === unknown)?.id;
  const example = setting === 'maxContainers' ? '12' : '{ "cpu": 16 }';
  const hint =
    owner !== undefined
      ? ` That key belongs to the policy "${owner}".`
      : setting === undefined
        ? ''
        : ` For example: "${policy}": { "${setting}": ${example} }`;
  throw new InputError(
    printable(`The policy config of "${policy}" has the key "${unknown}", but takes ${takes}.${hint}`),
  );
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
      if (!names.includes(name))
        throw new InputError(
          printable(`The policy config names "${name}", which is no policy. ${suggestName(name, names)}`),
        );
      checkPolicyConfig(name, config.getProperties()?.toJavaScript() ?? {});
    }
    return request;
  };
}

function loadAnalyzerModule(): AnalyzerModule | undefined {
  try {
    return createRequire(require.resolve('@pulumi/policy'))('@pulumi/pulumi/proto/analyzer_grpc_pb') as AnalyzerModule;
  } catch {
    return undefined;
  }
}
