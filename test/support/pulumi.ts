import * as k8s from '@pulumi/kubernetes';
import { PulumiSandbox } from '../../scripts/pulumi-sandbox';

const sandboxes = [];
afterAll(() => sandboxes.forEach((sandbox) => sandbox.remove()));

const CLASSES = {
  'v1 Pod': () => k8s.core.v1.Pod,
  'v1 Namespace': () => k8s.core.v1.Namespace,
  'v1 LimitRange': () => k8s.core.v1.LimitRange,
  'v1 ResourceQuota': () => k8s.core.v1.ResourceQuota,
  'apps/v1 Deployment': () => k8s.apps.v1.Deployment,
  'batch/v1 Job': () => k8s.batch.v1.Job,
  'batch/v1 CronJob': () => k8s.batch.v1.CronJob,
};

/** A fresh stack. A program is a list of objects, or a function that is given the options for its resources. */
export function newStack() {
  const sandbox = new PulumiSandbox();
  sandboxes.push(sandbox);
  const inline = (program) => () => {
    const options = {
      provider: new k8s.Provider('render', { kubeconfig: '', renderYamlToDirectory: sandbox.renderTo }),
    };
    const objects = typeof program === 'function' ? program(options) : program;
    for (const object of objects ?? []) {
      const Resource = CLASSES[`${object.apiVersion} ${object.kind}`]?.() ?? k8s.apiextensions.CustomResource;
      new Resource(object.metadata.name, object, options);
    }
  };
  return {
    sandbox,
    preview: (program, options?) => sandbox.preview(inline(program), options),
    up: (program, options?) => sandbox.up(inline(program), options),
  };
}

/** `resource policy level` for each violation, sorted. */
export function summary({ violations }) {
  return violations.map(({ resource, policy, level }) => `${resource} ${policy} ${level}`).sort();
}
