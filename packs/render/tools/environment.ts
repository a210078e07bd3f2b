import { delimiter, join } from 'node:path';
import { searchPath } from '../../util/programs';

/** A version manager's shim needs these to find the real tool. */
const TO_START =
  /^(?:HOME|USERPROFILE|SYSTEMROOT|(?:ASDF|MISE)_(?:DATA_DIR|\w+_VERSION)|AQUA_(?:ROOT_DIR|GLOBAL_CONFIG))$/i;
const TO_CONNECT = /^(?:(?:HTTPS?|ALL|NO)_PROXY|SSL_CERT_(?:FILE|DIR))$/i;
/** Git sets these inside a hook. If they were passed on, a fetch would act on the user's own repository. */
const OF_THE_CHECKOUT = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** How much of the user's environment a tool gets: the minimum, the proxy settings too, or everything for logins. */
export type Access = 'none' | 'proxy' | 'logins';

/**
 * Builds the environment for Helm, Kustomize or git. The repository is not trusted, so a render gets no credentials and
 * no cluster. Configuration paths point into `emptyFolder`, which holds nothing of the user's.
 */
export function environmentFor(access: Access, empty: string): NodeJS.ProcessEnv {
  const isKept = (name: string): boolean =>
    access === 'logins'
      ? !OF_THE_CHECKOUT.test(name)
      : TO_START.test(name) || (access === 'proxy' && TO_CONNECT.test(name));
  const shared = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name))),
    PATH: searchPath().join(delimiter),
    KUBECONFIG: join(empty, 'kubeconfig'),
    KUBERC: 'off',
    HELM_REPOSITORY_CACHE: join(empty, 'repositories'),
    HELM_CACHE_HOME: join(empty, 'cache'),
    GIT_TERMINAL_PROMPT: '0',
    // The tools run only briefly, and would spend much of that time collecting garbage.
    GOGC: '400',
  };
  if (access === 'logins') return { ...shared, GIT_ALLOW_PROTOCOL: 'http:https:ssh:file', GIT_LFS_SKIP_SMUDGE: '1' };
  return {
    ...shared,
    TMPDIR: empty,
    GIT_ALLOW_PROTOCOL: 'none',
    HELM_CONFIG_HOME: join(empty, 'config'),
    HELM_DATA_HOME: join(empty, 'data'),
    DOCKER_CONFIG: join(empty, 'docker'),
  };
}
