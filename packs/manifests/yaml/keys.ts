import { MID_LINE, type Cursor } from './cursor';
import { propertyEnd } from './properties';
import { IN_FLOW, plainEnd, readScalar, startsPlain, startsQuoted } from './scalars';

const [TAB, SPACE, STAR, COLON, QUESTION] = [0x09, 0x20, 0x2a, 0x3a, 0x3f];

/**
 * Whether a YAML map entry starts at the cursor. The cursor does not move. A key must fit on one line, unless it
 * follows a `?`.
 */
export function startsKey(cursor: Cursor, isFlow: boolean): boolean {
  if (startsPlain(cursor, isFlow)) return findColonAfter(cursor, plainEnd(cursor, isFlow)) >= 0;
  if (cursor.code === QUESTION) return true;
  const probe = cursor.copy();
  let isAlias = false;
  for (let end = propertyEnd(probe); end !== undefined && !isAlias; end = propertyEnd(probe)) {
    isAlias = probe.code === STAR;
    probe.moveTo(end);
    if (probe.indent !== MID_LINE) return false;
  }
  if (startsQuoted(probe)) readScalar(probe, IN_FLOW);
  else if (!isAlias && !(isFlow && probe.code === COLON) && startsPlain(probe, isFlow))
    probe.moveTo(plainEnd(probe, isFlow));
  const isColon = isFlow ? probe.code === COLON : probe.isIndicator(COLON);
  return isColon && isOneLine(cursor.text.slice(cursor.at, probe.at));
}

/** Returns the offset of the colon after an unquoted key, or -1 if no colon follows. */
export function findColonAfter({ codes }: Cursor, keyEnd: number): number {
  let at = keyEnd;
  while (codes[at] === SPACE || codes[at] === TAB) at++;
  return codes[at] === COLON ? at : -1;
}

export function isOneLine(text: string): boolean {
  return !/[\r\n]/.test(text);
}
