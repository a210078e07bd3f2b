import * as v from 'valibot';
import { numberFrom, listSchema, strictMap, type Schema } from '../../util/schema';
import type { CatalogRow } from '../catalog';

const row = strictMap({
  cpu: v.pipe(
    numberFrom(0.001),
    v.check((cpu) => Number(cpu.toFixed(3)) === cpu, 'must be whole millicores.'),
  ),
  memoryGiB: v.pipe(listSchema(numberFrom(0.001)), v.minLength(1, 'must list at least one size.')),
  upgradeFromGiB: v.optional(numberFrom(0)),
});

const oneRowForEachCpu = v.rawCheck<unknown[]>(({ dataset, addIssue }) => {
  const rows = dataset.typed ? (dataset.value as CatalogRow[]) : [];
  for (const [index, each] of rows.entries()) {
    if (rows.findIndex(({ cpu }) => cpu === each.cpu) === index) continue;
    addIssue({
      message: `repeats the row for ${each.cpu} vCPU, which is already defined.`,
      path: [
        { type: 'array', origin: 'value', input: rows, key: index, value: each },
        { type: 'unknown', origin: 'value', input: each, key: 'cpu', value: each.cpu },
      ],
    });
  }
});

/** Validates the `catalog` setting, which replaces CCI's list of flavors. */
export const catalogSchema: Schema = v.pipe(
  listSchema(row),
  v.minLength(1, 'must list at least one row.'),
  oneRowForEachCpu,
);
