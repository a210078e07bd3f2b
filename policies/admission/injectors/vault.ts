import { createInjectedContainer, mapQuantityKeys, parseInjectedQuantities } from '../../kubernetes/injected';
import { createInjection, readResourceAnnotations, type ResourceAnnotations } from './resource-annotations';
import { hasContainer, parseBool, insertContainers, type BuiltInInjector } from './injector';
import { suggestRemoval, type InjectionReview } from './injection-review';

const PREFIX = 'vault.hashicorp.com/';
const ENABLE_KEY = `${PREFIX}agent-inject`;
const REFUSED_NAMESPACES = ['kube-system', 'kube-public'];
/** These annotations can rewrite any field of the injected containers, including their resources. */
const PATCH_KEYS = ['agent-json-patch', 'agent-init-json-patch'];
const LOGIN_KEYS = ['role', 'auth-config-role', 'agent-configmap'];

const RESOURCE_ANNOTATIONS: ResourceAnnotations = {
  keys: {
    'requests.cpu': `${PREFIX}agent-requests-cpu`,
    'requests.memory': `${PREFIX}agent-requests-mem`,
    'limits.cpu': `${PREFIX}agent-limits-cpu`,
    'limits.memory': `${PREFIX}agent-limits-mem`,
  },
  onInvalid: { refuses: true, outcome: "Vault's injector refuses the pod" },
  allowsEmpty: true,
};

/** Models Vault's agent injector, which adds an init container that fetches secrets and an agent that renews them. */
export const vault: BuiltInInjector = {
  name: 'vault',
  upstreamDefaults: parseInjectedQuantities('assumed', '250m/64Mi', '500m/128Mi'),
  inject(containers, review, { defaults }) {
    if (!readBoolean(review, ENABLE_KEY) || review.annotation(`${ENABLE_KEY}-status`) === 'injected') return undefined;
    if (hasContainer(containers, 'vault-agent', 'vault-agent-init')) return undefined;
    checkAccess(review);

    const stated = { ...defaults, ...readResourceAnnotations(review, RESOURCE_ANNOTATIONS).figures };
    const isPatched = PATCH_KEYS.some((key) => review.annotation(PREFIX + key)?.includes('resources'));
    const figures = isPatched
      ? mapQuantityKeys((field) => ({ amount: stated[field]?.amount, source: 'assumed' as const }))
      : stated;
    const injection = createInjection('vault', figures, review, RESOURCE_ANNOTATIONS);
    const cause = review.pathOf(ENABLE_KEY);
    const hasInit = readBoolean(review, `${PREFIX}agent-pre-populate`) ?? true;
    const hasAgent = !readBoolean(review, `${PREFIX}agent-pre-populate-only`);
    const added = [
      ...(hasInit ? [createInjectedContainer('vault-agent-init', 'init', cause, injection)] : []),
      ...(hasAgent ? [createInjectedContainer('vault-agent', 'regular', cause, injection)] : []),
    ];
    return insertContainers(containers, added, readBoolean(review, `${PREFIX}agent-init-first`) ? 'first' : 'last');
  },
};

function readBoolean(review: InjectionReview, key: string): boolean | undefined {
  const text = review.annotation(key);
  const value = text === '' ? false : parseBool(text);
  if (text !== undefined && value === undefined) {
    const path = review.pathOf(key);
    review.refuse(
      path,
      `is ${review.options.quote(text)}, not "true" or "false", so ${RESOURCE_ANNOTATIONS.onInvalid.outcome}.`,
      suggestRemoval(path),
    );
  }
  return value;
}

/**
 * A missing role or token is only a warning: the installation may log in without a role, and another webhook may mount
 * a token.
 */
function checkAccess(review: InjectionReview): void {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  const path = review.pathOf(ENABLE_KEY);
  const optOut = suggestRemoval(path, 'remove the annotation');
  const has = (key: string): boolean => Boolean(metadata.annotations[PREFIX + key]);
  if (REFUSED_NAMESPACES.includes(namespace)) {
    review.refuse(path, `asks for Vault's agent in ${namespace}, where its injector refuses the pod.`, optOut);
    return;
  }
  const authType = metadata.annotations[`${PREFIX}auth-type`] ?? 'kubernetes';
  if (authType === 'kubernetes' && !LOGIN_KEYS.some(has)) {
    review.warn(path, "asks for Vault's agent without a role, which a default install refuses.", {
      text: `name the role in ${PREFIX}role`,
      edits: [],
    });
  }
  if (facts.lacksToken && !has('agent-service-account-token-volume-name')) {
    const field = [...metadata.path.slice(0, -1), 'spec', 'automountServiceAccountToken'];
    review.warn(
      field,
      "is false, and Vault's injector refuses a pod with no token.",
      suggestRemoval(field, 'remove it'),
    );
  }
}
