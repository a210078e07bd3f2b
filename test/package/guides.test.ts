import { readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../package.json';
import { ROOT, toolPath } from '../../scripts/engine';
import { followGuide } from '../support/guide';
import { packTarball, snapshot } from '../support/install';
import { describeWithPulumi, scratch } from '../support/tools';

// ci.md only lists the recipes, which recipes.test.ts runs.
const GUIDES = readdirSync(join(ROOT, 'docs', 'guides')).filter((name) => name !== 'ci.md');
const GUIDE_MS = 900_000;

/** The environment of a reader who has the real tools, and nothing that could reach a cluster or download a plugin. */
function readerEnvironment() {
  const home = scratch({ kubeconfig: '', 'state/.keep': '' });
  return {
    PATH: [join(ROOT, 'test', 'support', 'bin'), toolPath()].join(delimiter),
    PULUMI_HOME: join(home, 'pulumi'),
    PULUMI_BACKEND_URL: pathToFileURL(join(home, 'state')).href,
    PULUMI_CONFIG_PASSPHRASE: 'sandbox',
    PULUMI_SKIP_UPDATE_CHECK: 'true',
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
    KUBECONFIG: join(home, 'kubeconfig'),
    CDK8S_CHECK_UPGRADE: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
  };
}

describeWithPulumi('a new user follows', () => {
  let source;
  // An install from a git URL builds the package each time, so it is slow. install.test.ts covers it once.
  beforeAll(() => {
    source = process.env.PODFIT_GUIDES_FROM === 'git' ? `git+${pathToFileURL(snapshot()).href}` : packTarball();
  }, GUIDE_MS);

  const follow = (page, cwd = scratch()) =>
    followGuide(page, {
      cwd,
      env: readerEnvironment(),
      rewrite: (text) => text.replaceAll(`/path/to/podfit-${version}.tgz`, source),
    });

  test.each(GUIDES)('the guide %s in an empty folder', (name) => follow(`docs/guides/${name}`), GUIDE_MS);
});
