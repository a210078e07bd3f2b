// What Pulumi tells a policy pack through its environment. `pulumi policy analyze` and `publish` set none of it.

/** The Node language host sets only the names with NODEJS. A CLI that starts the pack by itself sets both forms. */
function readVariable(name: 'PROJECT' | 'STACK' | 'DRY_RUN'): string | undefined {
  return [process.env[`PULUMI_NODEJS_${name}`], process.env[`PULUMI_${name}`]].find(Boolean);
}

/** `pulumi up` runs the pack twice: first as a preview, and then for the update. */
export function getOperation(): 'preview' | 'update' | undefined {
  const dryRun = readVariable('DRY_RUN');
  return dryRun === undefined ? undefined : dryRun === 'true' ? 'preview' : 'update';
}

export function getProjectName(): string | undefined {
  return readVariable('PROJECT');
}

/** Returns `PROJECT/STACK`, the name that the setting `stacks` matches. */
export function getStackName(): string | undefined {
  const [project, stack] = [getProjectName(), readVariable('STACK')];
  // A user may have set PULUMI_STACK to a full name, ORGANIZATION/PROJECT/STACK.
  return project && stack && `${project}/${stack.replace(/.*\//, '')}`;
}

/** Returns the `PROJECT/STACK` of a resource, whose URN starts with `urn:pulumi:STACK::PROJECT::`. */
export function parseStackName(urn: string): string | undefined {
  const [, stack, project] = /^urn:pulumi:(.+?)::(.+?)::/.exec(urn) ?? [];
  return project && `${project}/${stack ?? ''}`;
}

/** Pulumi installs the packs that an organisation enforces in `policies/ORGANIZATION/pulumi-analyzer-NAME-vVERSION`. */
export function isPublishedPack(): boolean {
  return /[\\/]policies[\\/][^\\/]+[\\/]pulumi-analyzer-[^\\/]+$/.test(process.cwd());
}
