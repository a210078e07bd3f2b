name: podfit-example
description: A small shop on Huawei CCI, to preview with `--policy-pack packs/pulumi`.
runtime: nodejs
main: examples/pulumi/index.ts
