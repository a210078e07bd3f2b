import { isDeepStrictEqual } from 'node:util';
import type * as Pulumi from '@pulumi/pulumi';
import { applyInPlace, type Edit } from '../../policies/util/edit';
import { peekText } from '../../policies/kubernetes/field-reader';
import { DEFAULT_NAMESPACE } from '../../policies/workloads/identity';
import type { Settings } from '../../policies/settings/settings';
import { unwrapInputs } from './outputs';
import { configureStack, type PulumiConfig } from './pack-config';
import { loadProjectSettings } from './project-settings';
import { isKubernetes, planResourceEdits, type PulumiResource } from './resource';

/** No namespace can have this name. */
const UNLISTED_NAMESPACE = '(any other)';

/** The part of Pulumi's `ResourceTransformArgs` that podfit reads. */
export interface FlavorTransformArgs<Options> {
  readonly custom?: boolean;
  readonly type: string;
  readonly name: string;
  readonly props: Readonly<Record<string, unknown>>;
  readonly opts: Options;
}

/** Fits Pulumi's `ResourceTransform`. */
export type FlavorTransform = <Options>(
  args: FlavorTransformArgs<Options>,
) => Promise<{ props: Record<string, unknown>; opts: Options } | undefined>;

/**
 * Returns a resource transform that writes each pod's flavor into the program's own inputs. Unlike the pack's
 * remediation, the edit survives a replace and an `up` without the pack. It refuses nothing: that is the pack's job.
 * Without `settings` it reads the file that PODFIT_CONFIG names, or the nearest podfit.yaml. Throws if they are invalid.
 */
export function podfitTransform(settings?: Settings): FlavorTransform {
  // Only a program needs the SDK. A pack that imports this module may not be able to resolve it.
  const pulumi = require('@pulumi/pulumi') as typeof Pulumi;
  const folders = ['.', process.env.PULUMI_NODEJS_ROOT_DIRECTORY ?? []].flat();
  const loaded = settings === undefined ? loadProjectSettings(folders) : { settings };
  // The stack is read now, because in an inline program the SDK calls a transform outside the program's context.
  const config = configureStack(loaded.settings, `${pulumi.getProject()}/${pulumi.getStack()}`);
  if (loaded.notice !== undefined) void pulumi.log.info(loaded.notice.replace('podfit', 'podfitTransform'));

  return async <Options>({ custom, type, name, props }: FlavorTransformArgs<Options>) => {
    if (custom === false || !isKubernetes({ type })) return undefined;
    const { plain, wrap } = await unwrapInputs(props);
    const edits = planCertainEdits({ type, name, urn: '', props: plain }, config);
    if (edits.length === 0) return undefined;
    applyInPlace(plain, edits);
    // Without `opts` Pulumi keeps the options as they are. The ones that it passes in have `deleteBeforeReplace: false`
    // where the program set nothing, and returning that would make Pulumi create a replacement beside its namesake.
    return { props: wrap(), opts: undefined as Options };
  };
}

/**
 * A transform cannot see the provider's default namespace. So an object that names none is edited only if it would get
 * the same edits in each namespace of `clusterObjects`, and in any other.
 */
function planCertainEdits(resource: PulumiResource, config: PulumiConfig): Edit[] {
  const planIn = (namespace: string): Edit[] =>
    planResourceEdits({ ...resource, provider: { props: { namespace } } }, config);
  const edits = planIn(UNLISTED_NAMESPACE);
  if (edits.length === 0 || peekText(resource.props, 'metadata', 'namespace') !== undefined) return edits;
  const namespaces = config.clusterObjects.objects.map(({ object }) =>
    object.kind === 'Namespace' ? object.name : (object.namespace ?? DEFAULT_NAMESPACE),
  );
  return [...new Set(namespaces)].every((namespace) => isDeepStrictEqual(planIn(namespace), edits)) ? edits : [];
}
