import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import { podfitPolicies } from '../../packs/pulumi/index';
import { missingForPreview, ROOT } from '../../scripts/engine';
import { PulumiSandbox, READY_PACK } from '../../scripts/pulumi-sandbox';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, type Sample } from './measure';

const IDLE_PACK = `
const { PolicyPack } = require('@pulumi/policy');
const idle = () => {};
const remediateResource = ({ type, props }) => {
  if (type !== 'kubernetes:apps/v1:Deployment') return undefined;
  props.spec.template.metadata.annotations = { 'resource.cci.io/size': '2.00_4.0' };
  return props;
};
const policies = require('./shapes.json').map(({ hooks, ...policy }) => ({
  ...policy,
  ...Object.fromEntries(hooks.map((hook) => [hook, hook === 'remediateResource' ? remediateResource : idle])),
}));
new PolicyPack('idle', { policies });
`;

/** As many policies as podfit has, with the same hooks, that do nothing but a constant remediation. */
function writeIdlePack(): string {
  const folder = join(SCRATCH, 'idle-pack');
  mkdirSync(folder);
  // A hook behind a getter runs only where it has something to report, so the idle pack goes without.
  const shapes = podfitPolicies().flatMap((policy) => {
    const { name, description, enforcementLevel } = policy;
    const hooks = Object.entries(Object.getOwnPropertyDescriptors(policy)).flatMap(([key, { value }]) =>
      typeof value === 'function' ? key : [],
    );
    return hooks.length === 0 ? [] : { name, description, enforcementLevel, hooks };
  });
  writeFileSync(join(folder, 'shapes.json'), JSON.stringify(shapes));
  writeFileSync(join(folder, 'index.js'), IDLE_PACK);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'idle', version: '1.0.0' }));
  copyFileSync(join(READY_PACK, 'PulumiPolicy.yaml'), join(folder, 'PulumiPolicy.yaml'));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

export async function benchPulumi(): Promise<void> {
  const missing = missingForPreview();
  if (missing !== undefined) throw new Error(missing);
  const sandbox = new PulumiSandbox();
  const program = (): void => {
    const provider = new k8s.Provider('render', { kubeconfig: '', renderYamlToDirectory: sandbox.renderTo });
    for (const { metadata, spec } of times(500, benchDeployment))
      new k8s.apps.v1.Deployment(metadata.name, { metadata, spec }, { provider });
  };
  const preview = (pack: string | null) => async (): Promise<Sample> => {
    const { passed, output, remediated, seconds } = await sandbox.preview(program, { pack });
    if (!passed || (pack !== null && remediated.length < 400))
      throw new Error(`The preview did not run as meant: ${output.slice(-2000)}`);
    return { seconds, mebibytes: NaN };
  };
  try {
    const result = await race('pulumi preview of 500 Deployments', 15, {
      podfit: preview(READY_PACK),
      'idle pack': preview(writeIdlePack()),
      'no pack': preview(null),
    });
    ratio('podfit / idle pack', result.podfit.seconds / result['idle pack'].seconds, { floor: 1.35, goal: 1.1 });
    ratio('podfit / no pack', result.podfit.seconds / result['no pack'].seconds, { floor: 2.3 });
  } finally {
    sandbox.remove();
  }
}
