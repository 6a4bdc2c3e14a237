// A test as a query of MongoDB, in a form that Mongoose's casting leaves as it is.
import { readId } from "@speaksfor/core";
import { type Bound, type ColumnKind, type ColumnTest, type Test, untranslatable } from "@speaksfor/orm";
import { passesByDefault } from "./defaults.ts";
import type { Collection, Path } from "./model.ts";

export type Query = Record<string, unknown>;

const MOST_PARTS = 50_000;
/** A query must fit in 16 MB. */
const MOST_BYTES = 8_000_000;
/** MongoDB compiles no pattern much longer. */
const LONGEST_PATTERN = 16_000;
const LONGEST_ID = 1500;

const BSON_TYPES: Partial<Record<ColumnKind, string>> = { text: "string", objectId: "objectId", uuid: "binData" };

// Patterns are PCRE's, for the server. JavaScript only carries them.
const END = String.raw`\z`;
const PRINCIPAL = /^[A-Za-z][A-Za-z0-9_-]*\/[\s\S]/;
const escapeText = (text: string): string =>
  text.replace(/[^\w\u0080-\uffff]|[\u2028\u2029]/g, (each) => `\\x{${each.charCodeAt(0).toString(16)}}`);

function toPattern(source: string): RegExp {
  if (Buffer.byteLength(source) > LONGEST_PATTERN) throw untranslatable("a text is too long for MongoDB's patterns");
  return new RegExp(source);
}

const matchAny = (texts: readonly string[]): RegExp => toPattern(`^(?:${texts.map(escapeText).join("|")})${END}`);
const EMPTY_PATTERN = matchAny([]).source.length;

function splitForPatterns(texts: readonly string[]): string[][] {
  const groups: string[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const text of texts) {
    const size = Buffer.byteLength(escapeText(text)) + 2;
    if (bytes + size > LONGEST_PATTERN - EMPTY_PATTERN) [bytes, groups[groups.length]] = [0, []];
    groups.at(-1)?.push(text);
    bytes += size;
  }
  return groups;
}

/** Mongoose runs a path's setters, such as `lowercase`, on the values of a query. Undefined where they change this one. */
function cast({ schemaType }: Path, given: Bound | boolean): unknown {
  const value = schemaType.cast(typeof given === "bigint" ? `${given}` : given);
  const spell = (each: unknown): string => readId(each) ?? JSON.stringify(each);
  try {
    const sent = schemaType.castForQuery(null, value, undefined);
    return sent === value || spell(sent) === spell(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function castExactly(path: Path, given: Bound | boolean): unknown {
  const value = cast(path, given);
  if (value === undefined) throw untranslatable(`a setter of "${path.name}" changes a value that the query needs`);
  return value;
}

/** Conditions of which one is true of a value that is among the texts. `$in` serves the index, and heeds collations; a pattern does not. */
function listAmong(path: Path, texts: readonly string[]): Query[] {
  if (path.kind !== "text") return [{ $in: texts.map((text) => castExactly(path, text)) }];
  const changed = new Set(texts.filter((text) => cast(path, text) === undefined));
  return [
    ...splitForPatterns(texts.filter((text) => !changed.has(text))).map((group) => ({
      $in: group,
      $regex: matchAny(group),
    })),
    ...splitForPatterns([...changed]).map((group) => ({ $regex: matchAny(group) })),
  ];
}

/** Only a safe integer is read as text. */
function listReadable(path: Path): Query {
  const $type = BSON_TYPES[path.kind] ?? "number";
  if (path.kind !== "number") return { $type };
  const [$gte, $lte] = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER].map((bound) => castExactly(path, bound));
  // A test of bits, even of none, is false of a fraction. Mongoose refuses one on a list's elements.
  return { $type, $gte, $lte, ...(path.isList ? {} : { $bitsAllClear: 0 }) };
}

const either = (queries: Query[]): Query => (queries.length === 1 ? (queries[0] as Query) : { $or: queries });

/** For a loader, which checks what it gets. So an id that is too long for a pattern is no error. */
function listAmongOrMore(path: Path, texts: readonly string[]): Query[] {
  if (path.kind !== "text") return listAmong(path, texts);
  const needsPattern = (text: string): boolean => text.length <= LONGEST_ID && cast(path, text) === undefined;
  return [{ $in: texts.map((text) => (needsPattern(text) ? matchAny([text]) : text)) }];
}

export function toQuery({ source }: Collection, whole: Test, mayFindMore = false): Query {
  let [parts, bytes] = [0, 0];
  /** `sanitizeFilter` would turn the operators into a value to compare with. */
  const on = (name: string, operators: Query): Query => ({ [name]: source.base.trusted(operators) });

  function compare(test: ColumnTest, path: Path): Query {
    const { name } = path;
    // A condition on a path is also true of an array that has such an element.
    const single = (operators: Query): Query => on(name, { ...operators, $not: { $type: "array" } });
    switch (test.op) {
      case "present":
        return { $or: [on(name, { $ne: null }), on(name, { $type: "array" })] };
      case "readable": {
        const readable = listReadable(path);
        if (!path.isList) return single(readable);
        return { $and: [on(name, { $type: "array" }), { $nor: [on(name, { $elemMatch: { $not: readable } })] }] };
      }
      case "principal":
        return single({ $regex: PRINCIPAL });
      case "is":
        return single({ $eq: castExactly(path, test.value) });
      case "in":
        return either((mayFindMore ? listAmongOrMore : listAmong)(path, test.values).map(single));
      case "range":
        return single(
          Object.fromEntries(Object.entries(test.range).map(([side, at]) => [`$${side}`, castExactly(path, at)])),
        );
      case "hasAny":
        return either(listAmong(path, test.values).map((among) => on(name, { $elemMatch: among })));
      case "hasOther": {
        const others =
          path.kind === "text" ? { $not: matchAny(test.values) } : { $nin: listAmong(path, test.values)[0]?.$in };
        return on(name, { $elemMatch: others });
      }
      case "longerThan":
        return on(`${name}.${test.length}`, { $exists: true });
      case "elementIn":
        return either(listAmong(path, test.values).map((among) => on(`${name}.${test.index}`, among)));
      default: {
        const [start, end] = [test.op === "startsWith" ? "^" : "", test.op === "endsWith" ? END : ""];
        return single({ $regex: toPattern(start + escapeText(test.text) + end) });
      }
    }
  }

  function write(test: Test): Query {
    if (++parts > MOST_PARTS || bytes > MOST_BYTES) throw untranslatable("it is too large");
    if (typeof test === "boolean") return on("_id", test ? { $exists: true } : { $in: [] });
    switch (test.op) {
      case "and":
      case "or":
        return { [`$${test.op}`]: test.args.map(write) };
      case "not":
        return { $nor: [write(test.test)] };
      case "related":
      case "right":
      case "outer":
        throw untranslatable("a node is about a row that is not there");
      default: {
        for (const value of "values" in test ? test.values : []) bytes += 3 * value.length + 12;
        const stored = compare(test, test.column as Path);
        return passesByDefault(test) ? { $or: [stored, on(test.column.name, { $exists: false })] } : stored;
      }
    }
  }

  return write(whole);
}
