import { isList, isObject, type JsonObject } from '../../policies/util/json';
import { UNKNOWN } from '../../policies/kubernetes/field-reader';

// A transform gets plain inputs, except that a secret, an unknown value or a value with dependencies is an Output.

/**
 * The members by which different copies of the Pulumi SDK read each other's Outputs. The public `apply` alone would not
 * do, because it never tells that a value is unknown.
 */
interface Output {
  readonly isKnown: Promise<boolean>;
  readonly isSecret: Promise<boolean>;
  promise(): Promise<unknown>;
}

/** Marks a map as a secret in Pulumi's protocol. */
const SECRET_SIGNATURE = { '4dabf18193072939515e22adb298388d': '1b47061264138c4ac30d75fd1eb44270' };

export interface UnwrappedInputs {
  /** A copy of the inputs, with each Output replaced by its value or by UNKNOWN. It may be edited in place. */
  readonly plain: JsonObject;
  /** Turns `plain` back into inputs for Pulumi, in which what was secret or unknown is so again. */
  readonly wrap: () => JsonObject;
}

export async function unwrapInputs(inputs: JsonObject): Promise<UnwrappedInputs> {
  const pending: Promise<void>[] = [];
  const restores: (() => void)[] = [];

  const unwrapOutput = async (output: Output, owner: JsonObject, key: string): Promise<void> => {
    const [isKnown, isSecret, value] = await Promise.all([output.isKnown, output.isSecret, output.promise()]);
    owner[key] = isKnown ? copy(value) : UNKNOWN;
    // A secret is not returned as an Output: in an inline program of the Automation API, the SDK sends that as plain text.
    if (isKnown && !isSecret) return;
    restores.push(() => {
      if (key in owner) owner[key] = isKnown ? { ...SECRET_SIGNATURE, value: owner[key] } : output;
    });
  };
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const result = (isList(value) ? [...value] : { ...value }) as JsonObject;
    for (const [key, item] of Object.entries(result)) {
      if (isOutput(item)) pending.push(unwrapOutput(item, result, key));
      else result[key] = copy(item);
    }
    return result;
  };

  const plain = copy(inputs) as JsonObject;
  // An Output may hold further Outputs, which are added while this waits.
  for (const each of pending) await each;
  const wrap = (): JsonObject => {
    for (const restore of restores) restore();
    return plain;
  };
  return { plain, wrap };
}

function isOutput(value: unknown): value is Output {
  return isObject(value) && value.__pulumiOutput === true;
}
