import type { JsonObject } from '../../../policies/util/json';
import type { Locate, SourceLocation } from '../location';
import type { FileTree } from '../tree';
import type { Chart } from './pull';

/** Helm values, given as the real path of a file, as a URL, or inline. */
export type HelmValues = { readonly tree: FileTree; readonly path: string } | { readonly url: string } | InlineValues;

export interface InlineValues {
  readonly inline: JsonObject;
  /** Finds where a key is written, or where it would be added. Values without this are never edited. */
  readonly locate?: Locate;
  /** The values are written as YAML inside a string, which `locate([])` finds. */
  readonly isText?: boolean;
  /** `podfit fix` may change the keys that are there, but add none. */
  readonly isClosed?: boolean;
}

export interface HelmParameter {
  readonly flag: 'set' | 'set-string' | 'set-file';
  readonly name: string;
  /** For `set-file`, this is the content of the file. */
  readonly value: string;
  /** Finds where `value` is written. */
  readonly locate?: () => SourceLocation | undefined;
}

/** The input of one `helm template` run. */
export interface HelmTemplateInput {
  readonly chart: Chart;
  readonly name?: string;
  readonly namespace?: string;
  /** These replace the chart's own values.yaml. */
  readonly defaults?: JsonObject;
  /** The files of the chart's tree that `defaults` was merged from, in order. */
  readonly defaultsFiles?: readonly string[];
  /** The chart is a download that is kept in the checkout, so it must not be edited. */
  readonly isVendored?: boolean;
  /** Later entries override earlier ones. */
  readonly values?: readonly HelmValues[];
  /** Values of which any may be a secret. They override `values`, and never reach the disk or a message. */
  readonly secretValues?: JsonObject;
  readonly parameters?: readonly HelmParameter[];
  readonly kubernetesVersion?: string;
  /** If there are any, the chart sees these in place of the cluster's APIs. */
  readonly apiVersions?: readonly string[];
  /** The kinds that the cluster's CRDs define, as `group/version/Kind`. */
  readonly crdKinds?: readonly string[];
  /** By default all hooks are kept except tests, which an install does not run. */
  readonly hooks?: 'all' | 'none';
}
