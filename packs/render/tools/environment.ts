import { delimiter, join } from 'node:path';
import { listPathFolders } from '../../util/programs';

/** A version manager's shim needs these to find the real tool. */
const STARTUP_VARIABLES =
  /^(?:HOME|USERPROFILE|SYSTEMROOT|(?:ASDF|MISE)_(?:DATA_DIR|\w+_VERSION)|AQUA_(?:ROOT_DIR|GLOBAL_CONFIG))$/i;
const PROXY_VARIABLES = /^(?:(?:HTTPS?|ALL|NO)_PROXY|SSL_CERT_(?:FILE|DIR))$/i;
/** Git sets these inside a hook. If they were passed on, a fetch would act on the user's own repository. */
const GIT_HOOK_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** How much of the user's environment a tool gets: the minimum, the proxy settings too, or everything for logins. */
export type ToolAccess = 'none' | 'proxy' | 'logins';

/**
 * Builds the environment for Helm, Kustomize or git. The repository is not trusted, so a render gets no credentials and
 * no cluster. Configuration paths point into `emptyFolder`, which holds nothing of the user's.
 */
export function buildToolEnvironment(access: ToolAccess, emptyFolder: string): NodeJS.ProcessEnv {
  const isKept = (name: string): boolean =>
    access === 'logins'
      ? !GIT_HOOK_VARIABLES.test(name)
      : STARTUP_VARIABLES.test(name) || (access === 'proxy' && PROXY_VARIABLES.test(name));
  const shared = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name))),
    PATH: listPathFolders().join(delimiter),
    KUBECONFIG: join(emptyFolder, 'kubeconfig'),
    KUBERC: 'off',
    HELM_REPOSITORY_CACHE: join(emptyFolder, 'repositories'),
    HELM_CACHE_HOME: join(emptyFolder, 'cache'),
    GIT_TERMINAL_PROMPT: '0',
    // The tools run only briefly, and would spend much of that time collecting garbage.
    GOGC: '400',
  };
  if (access === 'logins') return { ...shared, GIT_ALLOW_PROTOCOL: 'http:https:ssh:file', GIT_LFS_SKIP_SMUDGE: '1' };
  return {
    ...shared,
    TMPDIR: emptyFolder,
    GIT_ALLOW_PROTOCOL: 'none',
    HELM_CONFIG_HOME: join(emptyFolder, 'config'),
    HELM_DATA_HOME: join(emptyFolder, 'data'),
    DOCKER_CONFIG: join(emptyFolder, 'docker'),
  };
}
