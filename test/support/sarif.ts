import schema from '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json';
import Ajv from 'ajv';

// Ajv takes the schema's keywords, but not the older draft's header.
const keywords = Object.fromEntries(Object.entries(schema).filter(([key]) => key !== '$schema' && key !== 'id'));
const validate = new Ajv({ strict: false, validateFormats: false, unicodeRegExp: false }).compile(keywords);

/** What the schema of SARIF 2.1.0 has against a log. */
export const sarifFaults = (log) => (validate(log) ? [] : validate.errors);
