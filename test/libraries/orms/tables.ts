// The tables that every back end makes, once for each kind of id, and the values that go in them.
import { NAMES, NUMBERS, TEXTS, TIMES, UUIDS } from "../../../packages/filters/test/sql/table.ts";
import { listKeys } from "../../model/graphs/generate.ts";

export type IdKind = "text" | "integer" | "uuid" | "objectId";
export type ColumnKind =
  IdKind | ("bigint" | "float" | "decimal" | "boolean" | "timestamp" | "date" | "enum" | "text[]" | "integer[]");

/** The values of the one `enum` column. */
export const SIZES = ["small", "large", "a"] as const;

const ORGS = ["a", "a", "a", "A", "a ", "á", "ab", "7", "07", ""];
const LISTS = [
  [],
  ["a"],
  ["A"],
  ["a "],
  ["á"],
  ["a", "7"],
  ["a", "ab", "a"],
  ["07", "a%"],
  ["😀", ""],
  ["group:corp/staff"],
];
const toDate = (text: string) => new Date(text);

/** A column for each attribute that the generators of packages/filters use. */
export const ITEM: Record<string, [ColumnKind, unknown[]]> = {
  org: ["text", ORGS],
  team: ["integer", [7, 7, 8, 0]],
  path: ["text[]", LISTS],
  key: ["uuid", UUIDS],
  value: ["text", TEXTS],
  type: ["text", [...TEXTS, "e", "a.", "$a", "a\n"]],
  tags: ["text[]", LISTS],
  owner: ["text", [...NAMES, "corp/alice ", "corp/alicé", "alice", "corp/", "group:corp/x"]],
  author: ["text", ["alice", "alice", "Alice", "alice ", "alicé", "", "7", "bob"]],
  amount: ["decimal", ["0", "1", "-1", "2", "7", "0.1", "2.5", "-7", "1000000000000000"]],
  rate: ["float", NUMBERS],
  open: ["boolean", [true, false]],
  due: ["timestamp", TIMES.map(toDate)],
  day: ["date", ["2024-02-29", "2024-03-01", "1969-12-31"].map(toDate)],
  tenant: ["bigint", [7n, 7n, 8n, 0n, -7n, 9007199254740993n]],
  size: ["enum", [...SIZES]],
  level: ["integer", [7, 7, 8, 0, -1]],
  teams: ["integer[]", [[], [7], [7, 8], [8, 7, 0], [-7]]],
  editors: ["text[]", LISTS],
  labels: ["text[]", LISTS],
  words: ["text[]", LISTS],
};

export const GRAPH_TYPES = ["org", "folder", "doc", "share"];

/**
 * By table, such as `uuid_folder`, its columns. `id` is the primary key, and every other column may be null. A key may
 * name no row. The relations are those of test/model/graphs/generate.ts.
 */
export function describeTables(ids: IdKind): Record<string, Record<string, ColumnKind>> {
  const item = Object.fromEntries(Object.entries(ITEM).map(([name, [kind]]) => [name, kind]));
  const node = (type: string) => ({
    ...{ id: ids, flag: "boolean", user: "text", tenant: "text" },
    ...Object.fromEntries(listKeys(type).map(([key]) => [key, ids])),
  });
  return Object.fromEntries([
    [`${ids}_item`, { id: ids, ...item }],
    ...GRAPH_TYPES.map((type) => [`${ids}_${type}`, node(type)]),
  ]);
}

/** The text of the nth id of each kind. */
export const SPELLINGS: Record<IdKind, (n: number) => string> = {
  text: (n) => (n === 7 ? "7" : `a${n}`),
  integer: (n) => `${n}`,
  uuid: (n) => `0a0a0a0a-0000-4000-8000-${`${n}`.padStart(12, "0")}`,
  objectId: (n) => `0a0a0a0a0a0a${`${n}`.padStart(12, "0")}`,
};

/** Texts that are not this id, though a database or a driver may take them for it, or refuse them. */
export const listNearMisses = (id: string): string[] =>
  [
    ...[id.toUpperCase(), `${id} `, id.replace("a", "á"), `0${id}`, `${id}.0`, `${id}abc`, id.replaceAll("-", "")],
    ...["99999999999", "99999999999999999999", "twelve bytes", "%"],
  ].filter((text) => text !== id);
