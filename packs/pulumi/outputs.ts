import { withEdits, type Edit } from '../../policies/util/edit';
import { getValueAt, isList, isObject, type JsonObject } from '../../policies/util/json';
import { UNKNOWN } from '../../policies/kubernetes/field-reader';

// A transform gets plain inputs, except that a secret, an unknown value or a value with dependencies is an Output.

/**
 * The members by which different copies of the Pulumi SDK read each other's Outputs. The public `apply` alone would not
 * do, because it never tells that a value is unknown.
 */
interface Output {
  readonly isKnown: Promise<boolean>;
  promise(): Promise<unknown>;
  apply(map: (value: unknown) => unknown): Output;
}

function isOutput(value: unknown): value is Output {
  return isObject(value) && value.__pulumiOutput === true;
}

/** Makes a plain copy of inputs, with each Output replaced by its value or by UNKNOWN. The copy is only read. */
export async function resolveOutputs(inputs: unknown): Promise<unknown> {
  if (isOutput(inputs)) return (await inputs.isKnown) ? resolveOutputs(await inputs.promise()) : UNKNOWN;
  const pending: Promise<unknown>[] = [];
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const result = (isList(value) ? [...value] : { ...value }) as JsonObject;
    for (const [key, item] of Object.entries(result)) {
      if (isOutput(item)) pending.push(resolveOutputs(item).then((resolved) => (result[key] = resolved)));
      else result[key] = copy(item);
    }
    return result;
  };
  const plain = copy(inputs);
  await Promise.all(pending);
  return plain;
}

/** Returns an edited copy of inputs. An edit inside an Output goes through `apply`, so that a secret stays secret. */
export function withEditInOutputs(node: unknown, edit: Edit): unknown {
  if (isOutput(node)) return node.apply((value) => withEditInOutputs(value, edit));
  const [step = '', ...path] = edit.path;
  const child = getValueAt(node, [step]);
  if (path.length === 0 || child == null) return withEdits(node, [edit]);
  const edited = withEditInOutputs(child, { ...edit, path });
  return isList(node) ? node.with(Number(step), edited) : { ...(node as JsonObject), [step]: edited };
}
