import { readFileSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import type { DiffInput, SideError } from '../../policies/diff/side';
import { peek, peekText } from '../../policies/kubernetes/field-reader';
import type { Report } from '../../policies/report/report';
import { notSized } from '../../policies/rules/not-sized';
import { groupBy } from '../../policies/util/group-by';
import { isObject } from '../../policies/util/json';
import { formatTitle, readIdentity, type Identity } from '../../policies/workloads/identity';
import type { Inventory } from '../../policies/workloads/inventory';
import { KUSTOMIZATION_FILES } from '../kustomize/file';
import { isWithin } from '../manifests/files/ancestors';
import { CHART_FILE } from '../manifests/files/charts';
import { OTHER_FILES } from '../render/discovery/candidate';
import type { TargetRender } from '../render/discovery/render-candidates';
import { sha256 } from '../util/digest';
import { getFileType } from '../util/file-type';
import type { PinnedRevisions } from './pinned-revisions';

/**
 * Describes what one side of a diff is made from. Where podfit cannot size or read something, a digest of its sources
 * still tells whether the change touches it.
 */
export class InputReader {
  private readonly fileDigests = new Map<string, string>();

  constructor(
    /** The real path that file names are relative to. */
    private readonly base: string,
    private readonly localName: (file: string | undefined) => string,
    private readonly revisions?: PinnedRevisions,
  ) {}

  fromRender({ target, deployer, definitions, location, rendering }: TargetRender): DiffInput {
    const { gaps, failures, usedFiles, isComplete } = rendering;
    const title =
      deployer &&
      formatTitle(readIdentity(deployer, peekText(deployer, 'apiVersion') ?? '', peekText(deployer, 'kind') ?? ''));
    const { file, line } = location ?? {};
    const gap = gaps.find(({ prefix }) => prefix !== undefined) ?? gaps[0];
    const isComparable = !isComplete && !failures.some(({ isRunWide }) => isRunWide);
    return {
      key: title ?? '',
      subject: title ?? (target === OTHER_FILES ? (file ?? target) : target),
      file,
      line,
      gap: gap && { reason: gap.reason, prefix: gap.prefix },
      hasFailed: failures.length > 0,
      digest: isComparable ? this.digest([title, definitions.map(withoutMetadata)], usedFiles) : undefined,
      ...(this.revisions?.describe(definitions) ?? { revisions: [] }),
    };
  }

  /** Describes the objects of kinds that podfit cannot size. `findObjects` returns what was read under an identity. */
  fromOpaqueObjects(
    { opaque }: Inventory,
    findObjects: (identity: Identity, file: string | undefined) => unknown[],
  ): DiffInput[] {
    return opaque.flatMap(({ identity, reason, root, place }) => {
      if (reason === undefined) return [];
      const subject = formatTitle(identity);
      const digest = this.digest(findObjects(identity, place.file).map(withoutMetadata), []);
      return {
        key: subject,
        subject,
        file: place.file,
        line: place.getLine?.(root),
        gap: { reason },
        digest,
        revisions: [],
      };
    });
  }

  /** Describes the charts, kustomizations and templates that were read without rendering. `files` lists all that were read. */
  fromUnrendered({ unrendered }: Inventory, { findings }: Report, files: readonly string[]): DiffInput[] {
    const reported = groupBy(findings, ({ rule, file }) => rule === notSized.id && file);
    return [...groupBy(unrendered, ({ file }) => file)].flatMap(([file, [{ line, advice }]]) => {
      if (!reported.has(file)) return [];
      const standsForFolder = [CHART_FILE, ...KUSTOMIZATION_FILES].includes(basename(file));
      const own = standsForFolder ? files.filter((each) => isWithin(dirname(file), each)) : [file];
      const gap = { reason: `podfit has not rendered it. ${advice}` };
      return {
        key: this.localName(file),
        subject: standsForFolder ? dirname(file) : file,
        file,
        line,
        gap,
        digest: this.digest(null, own),
        revisions: [],
      };
    });
  }

  /** Gives each error the digest of the renders that it comes from, or else of its file. */
  addDigests({ errors }: Report, renders: ReadonlyMap<TargetRender, DiffInput>): SideError[] {
    const failed = [...renders].filter(([, { hasFailed }]) => hasFailed);
    return errors.map((error) => {
      const { file, message } = error;
      const digests = failed
        .filter(([{ rendering }, { key }]) =>
          rendering.failures.some(
            ({ cause, subject }) =>
              message.endsWith(cause) && (!subject || !key || message.startsWith(formatTitle(subject))),
          ),
        )
        .map(([, { digest }]) => digest);
      if (file === undefined || digests.includes(undefined)) return error;
      return { ...error, digest: digests.length > 0 ? sha256(digests.sort().join()) : this.digest(null, [file]) };
    });
  }

  /** The name that a file has on both sides. */
  toLocalName(file: string): string {
    return this.localName(relative(this.base, resolve(this.base, file)));
  }

  private digest(value: unknown, files: Iterable<string>): string {
    const lines = [...files].map((file) => {
      const path = resolve(this.base, file);
      const digest = this.fileDigests.get(path) ?? digestFile(path);
      this.fileDigests.set(path, digest);
      return `${this.toLocalName(path)}\0${digest}`;
    });
    return sha256(JSON.stringify([value, lines.sort()]));
  }
}

/** A label or an annotation of an Application, a source or a ConfigMap changes nothing that it deploys. */
function withoutMetadata(value: unknown): unknown {
  return isObject(value) ? { ...value, metadata: peek(value, 'metadata', 'name') } : value;
}

function digestFile(path: string): string {
  try {
    return getFileType(path) === 'file' ? sha256(readFileSync(path)) : '';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code ?? '';
  }
}
