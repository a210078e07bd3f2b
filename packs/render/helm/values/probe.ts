import { groupBy } from '../../../../policies/util/group-by';
import { getValueAt, isList, isObject, type JsonObject } from '../../../../policies/util/json';
import type { Path } from '../../../../policies/util/path';
import { peekKind, peekList } from '../../fields';

// A probe is a second render of a release, in which each value that looks like a quantity is replaced by a number of
// its own. If `api.resources.requests.cpu: 256m` becomes `730004m`, then every field of the output that holds 730004
// comes from that key, through however many includes, merges and subcharts.

/** The numbers have six digits, because Helm prints a larger number with an exponent. */
const FIRST_MARKER = 730_000;
const MARKER = /(?<!\d)73\d{4}(?!\d)/g;
const KEYS_KIND = 'PodfitProbe';

/** Helm renders the templates with the longest paths first, so this one changes the values before any other runs. */
export const PROBE_FILE = `templates/${'z/'.repeat(24)}podfit.yaml`;

/** An object that Helm printed, with the path in its `# Source:` comment. */
export interface ChartObject {
  readonly value: JsonObject;
  readonly source: string;
}

/** What the probe prints for each marker. */
interface MarkedKey {
  readonly key: Path;
  readonly unit: string;
}

/** A field of a rendered object that a key of the values fills. */
export interface ValueUse {
  readonly object: JsonObject;
  readonly path: Path;
  readonly key: Path;
  /** The field holds more than the value, as in `{{ .Values.memory }}Mi`. */
  readonly isComputed?: boolean;
}

/**
 * Returns the template that sets the markers and prints their keys. With `fillsEmpty`, an empty `resources` gets
 * requests first. That shows where it would go, but hides any default that it would replace.
 */
export function createProbeTemplate(fillsEmpty: boolean): string {
  return String.raw`{{- define "podfit.mark" }}
  {{- range $key, $value := .node }}
    {{- $path := append $.path $key }}
    {{- $isInMap := kindIs "map" $.node }}
    {{- if and ${String(fillsEmpty)} $isInMap (regexMatch "(?i)resources$" (toString $key)) }}
      {{- if and (has (kindOf $value) (list "map" "invalid")) (not (regexMatch "[0-9]" (toJson $value))) }}
        {{- $value = dict "requests" (dict "cpu" "1m" "memory" "1Mi") }}
        {{- $_ := set $.node $key $value }}
      {{- end }}
    {{- end }}
    {{- if has (kindOf $value) (list "map" "slice") }}
      {{- include "podfit.mark" (dict "node" $value "path" $path "found" $.found) }}
    {{- else if and $isInMap (regexMatch "^[0-9.]*[1-9][0-9.]*(m|[kKMGT]i?)?$" (toString $value)) }}
      {{- $unit := regexFind "[a-zA-Z]*$" (toString $value) }}
      {{- $isNamed := regexMatch "(?i)cpu|core|mem|ram$|^(request|limit)s?$" (toString $key) }}
      {{- if or $unit $isNamed }}
        {{- $marker := add ${FIRST_MARKER} (len $.found.keys) }}
        {{- $_ := set $.node $key (ternary (printf "%d%s" $marker $unit) (float64 $marker) (kindIs "string" $value)) }}
        {{- $_ := set $.found "keys" (append $.found.keys (dict "key" $path "unit" $unit)) }}
      {{- end }}
    {{- end }}
  {{- end }}
{{- end }}
{{- $found := dict "keys" list }}
{{- include "podfit.mark" (dict "node" .Values "path" list "found" $found) }}
apiVersion: podfit/v1
kind: ${KEYS_KIND}
metadata: { name: podfit }
keys: {{ toJson $found.keys }}
`;
}

/** Finds the markers in a probe's output, and maps each to the same field of the real render. */
export function findValueUses(real: readonly ChartObject[], probed: readonly ChartObject[]): ValueUse[] {
  const keys = peekList(probed.find(({ value }) => peekKind(value) === KEYS_KIND)?.value, 'keys') as MarkedKey[];
  // Names may be random or depend on the values, so objects are paired by their template, kind and order.
  const getGroup = ({ source, value }: ChartObject): string => `${source} ${peekKind(value)}`;
  const unpaired = groupBy(probed, getGroup);
  const uses: ValueUse[] = [];
  for (const each of real) {
    const object = each.value;
    const visit = (node: unknown, path: Path): void => {
      if (isList(node)) for (const [index, item] of node.entries()) visit(item, [...path, index]);
      else if (isObject(node)) for (const [name, inner] of Object.entries(node)) visit(inner, [...path, name]);
      else if (node !== getValueAt(object, path)) {
        for (const [marker] of String(node).matchAll(MARKER)) {
          const { key, unit = '' } = keys[Number(marker) - FIRST_MARKER] ?? {};
          if (key) uses.push({ object, path, key, isComputed: String(node) !== marker + unit });
        }
      }
    };
    visit(unpaired.get(getGroup(each))?.shift()?.value, []);
  }
  return uses;
}
