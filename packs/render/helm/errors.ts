import { basename } from 'node:path';
import { NotRenderedError, type SourceLocation, type ToolError } from '../rendering';
import { locateTemplate, type CopiedChart } from './chart';

/** Finds the template that Helm's error names. A YAML parse error has a line of the output, which is not used. */
export function locateHelmError(message: string, copy: CopiedChart): SourceLocation | undefined {
  const [, source, line] = /([^\s("]+\/templates\/[^\s:)"]+)(?::(\d+))?/.exec(message) ?? [];
  const location = source === undefined ? undefined : locateTemplate(copy, source);
  const isTemplate = location !== undefined && basename(location.file) === basename(source ?? '');
  return isTemplate && line !== undefined ? { ...location, line: Number(line) } : location;
}

/** Helm takes `1.30` for 1.30.0. If a chart needs a later patch of that version, the real cluster may well have it. */
export function describeVersionGap({ message }: ToolError, version: string): NotRenderedError | undefined {
  const range = /chart requires kubeVersion: (.*) which is incompatible/.exec(message)?.[1];
  const minor = /^v?(\d+\.\d+)$/.exec(version)?.[1];
  if (
    minor === undefined ||
    !range?.split(/[^\d.]+/).some((each) => each.startsWith(`${minor}.`) && each !== `${minor}.0`)
  )
    return undefined;
  return new NotRenderedError(`the chart needs Kubernetes ${range}. Give kubernetesVersion with its patch number.`);
}

/** A template can put a value into its error in any form, so only the template's position is taken from the message. */
export function describeWithoutValues(stderr: string): string {
  const wrongVersion = /^Error: (chart requires kubeVersion: .*)/.exec(stderr)?.[1];
  const position =
    /^Error: ((?:parse|execution) error at \([^\s()]+\)|(?:template: |YAML parse error on )?[^\s:]+\/templates\/[^\s:]+(?::\d+)?)/m;
  const failure = position.exec(stderr)?.[1] ?? 'it failed';
  return wrongVersion ?? `${failure}. The rest of its message is not shown, because it may quote a secret value.`;
}
