// The `objects` and `related` loaders of a mapping. Calls that are made together, in one async context, share one query.
import { type Filter, readId, readProperty, SpeaksforError, upsert } from "@speaksfor/core";
import { canHold } from "./columns.ts";
import { type AsyncContext, captureContext, isSameContext } from "./context.ts";
import { isUntranslatable } from "./filter.ts";
import type { MappedType, Model, Schema } from "./mapping.ts";

/**
 * Finds the whole rows whose column is one of `values`, and that the filter covers. The column can hold each value,
 * and there are from 1 to 500. It may find more, as under a collation that ignores case. The filter follows no
 * relation. If it throws `untranslatable_condition`, it is asked again with `always`.
 */
export type FindRows<M extends Model> = (
  type: MappedType<M>,
  column: M["columns"][number],
  values: readonly string[],
  filter: Filter,
) => PromiseLike<readonly object[]>;

export interface AnyLoaders {
  objects: Record<string, (id: string) => Promise<object | null>>;
  related: Record<string, (id: string, options?: { filter: Filter }) => Promise<object[]>>;
}

interface Batch {
  context: AsyncContext;
  rowsById: Map<string, object[]>;
  done: Promise<void>;
}

const MOST_IDS = 500;
const ALWAYS: Filter = { kind: "always" };

/** A column that the app's client leaves out must not be read as having no value. */
function checkWhole({ name: type, columns }: MappedType, row: object): void {
  for (const { name } of columns.values()) {
    if (readProperty(row, name) !== undefined) continue;
    throw new SpeaksforError("invalid_object", `A "${type}" came without "${name}", which the policy reads`);
  }
}

function batchBy<M extends Model>(find: FindRows<M>, type: MappedType<M>, property: string) {
  const column = type.findColumn(property);
  const waiting = new Map<Filter, Batch[]>();

  async function run(rowsById: Batch["rowsById"], filter: Filter): Promise<void> {
    await undefined;
    waiting.delete(filter);
    const ids = [...rowsById.keys()];
    let rows: readonly object[];
    try {
      rows = await find(type, column, ids, filter);
    } catch (error) {
      if (filter === ALWAYS || !isUntranslatable(error)) throw error;
      rows = await find(type, column, ids, ALWAYS);
    }
    for (const row of rows) {
      checkWhole(type, row);
      const id = readId(readProperty(row, column.name));
      // To drop the row would be to say that there is none, which could lift a forbid.
      if (id === undefined)
        throw new SpeaksforError("invalid_object", `The "${property}" of a "${type.name}" is no id`);
      rowsById.get(id)?.push(row);
    }
  }

  return async (given: string, filter: Filter): Promise<object[]> => {
    const id = readId(given);
    if (id === undefined || !canHold(column, id)) return [];
    const batches = upsert(waiting, filter, () => []);
    const context = captureContext();
    // Two calls for one id may be two requests, which must not share an object that either may change.
    let batch = batches.find(
      (each) => each.rowsById.size < MOST_IDS && !each.rowsById.has(id) && isSameContext(each.context, context),
    );
    if (!batch) {
      const rowsById = new Map();
      batch = { context, rowsById, done: run(rowsById, filter) };
      batches.push(batch);
    }
    const rows: object[] = [];
    batch.rowsById.set(id, rows);
    await batch.done;
    return rows;
  };
}

export function createLoaders<M extends Model>(schema: Schema<M>, find: FindRows<M>): AnyLoaders {
  const { objects, related }: AnyLoaders = { objects: {}, related: {} };
  for (const type of schema.types.values()) {
    const load = batchBy(find, type, type.id);
    objects[type.name] = async (id) => {
      const [row = null, another] = await load(id, ALWAYS);
      if (another) throw new SpeaksforError("invalid_object", `Two rows of "${type.name}" have the same "${type.id}"`);
      return row;
    };
    for (const [name, { many, key }] of Object.entries(schema.policy.types[type.name]?.relations ?? {})) {
      if (many === undefined || key === undefined) continue;
      const loadMany = batchBy(find, schema.findType(many), key);
      related[`${type.name}.${name}`] = (id, { filter } = { filter: ALWAYS }) =>
        loadMany(id, filter.kind === "always" ? ALWAYS : filter);
    }
  }
  return { objects, related };
}
