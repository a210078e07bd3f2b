import { injectedContainer, mapFigures, suppliedBy } from '../../kubernetes/injected';
import { injectionOf, readStated, type FigureKeys } from './figures';
import { holds, parseBool, place, type BuiltInInjector } from './injector';
import { removeIt, type Review } from './review';

const PREFIX = 'vault.hashicorp.com/';
const SWITCH = `${PREFIX}agent-inject`;
const REFUSED_NAMESPACES = ['kube-system', 'kube-public'];
/** These annotations can rewrite any field of the injected containers, including their resources. */
const PATCH_KEYS = ['agent-json-patch', 'agent-init-json-patch'];
const LOGIN_KEYS = ['role', 'auth-config-role', 'agent-configmap'];

const FIGURE_KEYS: FigureKeys = {
  keys: {
    'requests.cpu': `${PREFIX}agent-requests-cpu`,
    'requests.memory': `${PREFIX}agent-requests-mem`,
    'limits.cpu': `${PREFIX}agent-limits-cpu`,
    'limits.memory': `${PREFIX}agent-limits-mem`,
  },
  onBad: { refuses: true, outcome: "Vault's injector refuses the pod" },
  takesEmpty: true,
};

/** Models Vault's agent injector, which adds an init container that fetches secrets and an agent that renews them. */
export const vault: BuiltInInjector = {
  name: 'vault',
  upstreamDefaults: suppliedBy('assumed', '250m/64Mi', '500m/128Mi'),
  inject(containers, review, { defaults }) {
    if (!readSwitch(review, SWITCH) || review.annotation(`${SWITCH}-status`) === 'injected') return undefined;
    if (holds(containers, 'vault-agent', 'vault-agent-init')) return undefined;
    checkAccess(review);

    const stated = { ...defaults, ...readStated(review, FIGURE_KEYS).figures };
    const isPatched = PATCH_KEYS.some((key) => review.annotation(PREFIX + key)?.includes('resources'));
    const figures = isPatched
      ? mapFigures((figure) => ({ amount: stated[figure]?.amount, source: 'assumed' as const }))
      : stated;
    const injection = injectionOf('vault', figures, review, FIGURE_KEYS);
    const cause = review.pathOf(SWITCH);
    const hasInit = readSwitch(review, `${PREFIX}agent-pre-populate`) ?? true;
    const hasAgent = !readSwitch(review, `${PREFIX}agent-pre-populate-only`);
    const added = [
      ...(hasInit ? [injectedContainer('vault-agent-init', 'init', cause, injection)] : []),
      ...(hasAgent ? [injectedContainer('vault-agent', 'regular', cause, injection)] : []),
    ];
    return place(containers, added, readSwitch(review, `${PREFIX}agent-init-first`) ? 'first' : 'last');
  },
};

function readSwitch(review: Review, key: string): boolean | undefined {
  const text = review.annotation(key);
  const value = text === '' ? false : parseBool(text);
  if (text !== undefined && value === undefined) {
    const path = review.pathOf(key);
    review.refuse(
      path,
      `is ${review.options.quote(text)}, not "true" or "false", so ${FIGURE_KEYS.onBad.outcome}.`,
      removeIt(path),
    );
  }
  return value;
}

/**
 * A missing role or token is only a warning: the installation may log in without a role, and another webhook may mount
 * a token.
 */
function checkAccess(review: Review): void {
  const { namespace, metadata } = review;
  const { facts } = review.workload;
  const path = review.pathOf(SWITCH);
  const optOut = removeIt(path, 'remove the annotation');
  const has = (key: string): boolean => Boolean(metadata.annotations[PREFIX + key]);
  if (REFUSED_NAMESPACES.includes(namespace)) {
    review.refuse(path, `asks for Vault's agent in ${namespace}, where its injector refuses the pod.`, optOut);
    return;
  }
  const authType = metadata.annotations[`${PREFIX}auth-type`] ?? 'kubernetes';
  if (authType === 'kubernetes' && !LOGIN_KEYS.some(has)) {
    review.suspect(path, "asks for Vault's agent without a role, which a default install refuses.", {
      text: `name the role in ${PREFIX}role`,
      edits: [],
    });
  }
  if (facts.lacksToken && !has('agent-service-account-token-volume-name')) {
    const field = [...metadata.path.slice(0, -1), 'spec', 'automountServiceAccountToken'];
    review.suspect(field, "is false, and Vault's injector refuses a pod with no token.", removeIt(field, 'remove it'));
  }
}
