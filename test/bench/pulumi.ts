import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { podfitTransform } from '../../packs/pulumi/index';
import { missingForPreview, ROOT } from '../../scripts/engine';
import { PulumiSandbox, READY_PACK } from '../../scripts/pulumi-sandbox';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, type Sample } from './measure';

const FLAVOR = { 'resource.cci.io/size': '2.00_4.0' };

/** The least that a pack with podfit's job must do: one constant remediation, one resource hook and one stack hook. */
const IDLE_PACK = `
const { PolicyPack } = require('@pulumi/policy');
const remediateResource = ({ type, props }) => {
  if (type !== 'kubernetes:apps/v1:Deployment') return undefined;
  props.spec.template.metadata.annotations = ${JSON.stringify(FLAVOR)};
  return props;
};
const policies = [
  { name: 'remediation', enforcementLevel: 'remediate', remediateResource },
  { name: 'resource', validateResource() {} },
  { name: 'stack', validateStack() {} },
];
new PolicyPack('idle', { policies: policies.map((policy) => ({ description: 'Idle.', ...policy })) });
`;

/** Makes a constant edit, since Pulumi sends the inputs back only if a transform returns them. */
const idleTransform: pulumi.ResourceTransform = ({ type, props, opts }) => {
  if (type !== 'kubernetes:apps/v1:Deployment') return undefined;
  props.spec.template.metadata.annotations = FLAVOR;
  return { props, opts };
};

function writeIdlePack(): string {
  const folder = join(SCRATCH, 'idle-pack');
  mkdirSync(folder);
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
  const preview = (pack: string | null, getTransform?: () => pulumi.ResourceTransform) => async (): Promise<Sample> => {
    let edited = 0;
    const program = (): void => {
      const transform = getTransform?.();
      if (transform)
        pulumi.runtime.registerResourceTransform(async (args) => {
          const result = await transform(args);
          if (result) edited++;
          return result;
        });
      const provider = new k8s.Provider('render', { kubeconfig: '', renderYamlToDirectory: sandbox.renderTo });
      for (const { metadata, spec } of times(500, benchDeployment))
        new k8s.apps.v1.Deployment(metadata.name, { metadata, spec }, { provider });
    };
    const { passed, output, remediated, seconds } = await sandbox.preview(program, { pack });
    if (!passed || ((pack ?? getTransform) && remediated.length + edited < 400))
      throw new Error(`The preview did not run as meant: ${output.slice(-2000)}`);
    return { seconds, mebibytes: NaN };
  };
  try {
    const result = await race('pulumi preview of 500 Deployments', 5, {
      podfit: preview(READY_PACK),
      'idle pack': preview(writeIdlePack()),
      'no pack': preview(null),
      podfitTransform: preview(null, () => podfitTransform({})),
      'idle transform': preview(null, () => idleTransform),
    });
    const compare = (name: keyof typeof result, base: keyof typeof result, floor: number, goal: number): void =>
      ratio(`${name} / ${base}`, result[name].seconds / result[base].seconds, { floor, goal });
    compare('podfit', 'idle pack', 1.35, 1.1);
    compare('podfit', 'no pack', 2.3, 1.8);
    compare('podfitTransform', 'idle transform', 1.2, 1.15);
  } finally {
    sandbox.remove();
  }
}
