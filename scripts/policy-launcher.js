#!/usr/bin/env node
// Stands in for Pulumi's Node language host, which cannot be built from Go modules. Without that host, the CLI starts a
// policy pack through a program named pulumi-analyzer-policy-nodejs, in the pack's folder. It is written in Node because
// a shell would reset PWD.

// The language host names the stack in PULUMI_NODEJS_* alone, so a pack must not rely on the shorter names.
for (const name of ['ORGANIZATION', 'PROJECT', 'STACK', 'DRY_RUN']) {
  if (`PULUMI_NODEJS_${name}` in process.env) delete process.env[`PULUMI_${name}`];
}
require(require.resolve('@pulumi/pulumi/cmd/run-policy-pack', { paths: [process.cwd()] }));
