// Seeded policies, rows and callers for the agreement suite.
import { claims, condition, outline, rules } from "../../../packages/filters/test/sql/generate.ts";
import { Random } from "../../../packages/filters/test/sql/random.ts";
import { ATTRIBUTES, NAMES, NUMBERS, TEXTS, TIMES, UUIDS } from "../../../packages/filters/test/sql/table.ts";
import { type GraphCase, generateGraph, listKeys } from "../../model/graphs/generate.ts";
import { type ColumnKind, type IdKind, ITEM, listNearMisses, SIZES, SPELLINGS } from "./tables.ts";

const quote = JSON.stringify;
const plain = (value) => JSON.parse(JSON.stringify(value));

/** The first rows have every value in turn. In the rest, some are null and some are missing. */
export function generateItems(ids: IdKind, lacks: readonly ColumnKind[]) {
  const random = new Random(1);
  const cell = (values: unknown[], index: number) =>
    values[index] ?? (random.chance(18) ? random.pick([null, undefined]) : random.pick(values));
  const columns = Object.entries(ITEM).filter(([, [kind]]) => !lacks.includes(kind));
  return Array.from({ length: 60 }, (_, index) => ({
    id: SPELLINGS[ids](index + 1),
    ...Object.fromEntries(columns.map(([name, [, values]]) => [name, cell(values, index)])),
  }));
}

/** Tests of a column against what the caller knows: the conditions that policies mostly have. */
function everydayCondition(random: Random, ids: IdKind, depth: number): string {
  const { pick, either, some } = random;
  const inner = () => everydayCondition(random, ids, depth - 1);
  if (depth > 0) {
    return either(
      () => `(${inner()} && ${inner()})`,
      () => `(${inner()} || ${inner()})`,
      () => `!(${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
    );
  }
  const id = SPELLINGS[ids](pick([1, 2, 7]));
  const [name, texts] = pick<[string, readonly string[]]>([
    ["org", ["a", "A", "a ", "á", "7", ""]],
    ["value", TEXTS],
    ["type", [...TEXTS, "e", "a.", "$a"]],
    ["team", ["7", "7", "8", "07", "a"]],
    ["tenant", ["7", "8", "07", "9007199254740993", "9007199254740992"]],
    ["key", [...UUIDS, ...UUIDS, UUIDS[0].toUpperCase(), "a"]],
    ["size", [...SIZES, "Small", "huge"]],
    ["id", [id, id, id, pick(listNearMisses(id))]],
  ]);
  const [text, equals, compares] = [quote(pick(texts)), pick(["==", "!="]), pick(["==", "!=", "<", "<=", ">", ">="])];
  const list = `object.${pick(["tags", "path", "teams", "words"])}`;
  const element = () => quote(pick(["a", "a", "A", "7", "07", "8", ""]));
  return either(
    () => `object.${name} ${equals} ${text}`,
    () => `object.${name} ${equals} ${pick([text, "request.word", "principal.department"])}`,
    () => `object.${name} in ${quote(some(1, 3, texts))}`,
    () => `object.${pick(["value", "type"])}.${pick(["startsWith", "endsWith", "contains"])}(${quote(pick(TEXTS))})`,
    () => `object.${pick(["amount", "rate", "level"])} ${compares} ${pick(NUMBERS).toExponential()}`,
    () => `object.${pick(["amount", "rate", "level"])} ${pick([`${compares} principal.limit`, "in [0, 0.1, 7]"])}`,
    () => `object.${pick(["due", "day"])} ${compares} ${pick(["now", `timestamp("${pick(TIMES)}")`])}`,
    () => `object.${pick(["owner", "author"])} ${equals} ${pick(["principal.id", quote(pick(NAMES.slice(0, 4)))])}`,
    () => pick(["object.open", "!object.open", "object.open == false"]),
    () => `has(object.${pick(Object.keys(ITEM))})`,
    () => `${element()} in ${list}`,
    () => `${list}.${pick(["exists", "all"])}(x, x ${pick([`${equals} ${element()}`, `in [${element()}, "ab"]`])})`,
    () => `size(${list}) ${pick(["==", ">"])} 0`,
  );
}

/** A policy for the rows of `generateItems`, whose type is `doc`, with the claims and the request of one caller. */
export function generateItemCase(seed: number, ids: IdKind, lacks: readonly ColumnKind[]) {
  // Neighbouring seeds give one sequence, a step apart, and so mostly the same policy.
  const random = new Random(new Random(seed).below(2 ** 31));
  const lacking = Object.keys(ITEM).filter((name) => lacks.includes(ITEM[name][0]));
  const fits = (when = "") => !lacking.some((name) => when.includes(`object.${name}`));
  const draw = (make, isFit) => {
    const drawn = make();
    return isFit(drawn) ? drawn : draw(make, isFit);
  };
  const base = draw(
    () => outline(random),
    ({ types }) => !types.doc.scope.some((entry) => lacking.includes(entry)),
  );
  const attributes = Object.fromEntries(Object.entries(ATTRIBUTES).filter(([name]) => !lacking.includes(name)));
  const when = () =>
    draw(
      () => (random.chance(75) ? everydayCondition(random, ids, random.below(3)) : condition(random, random.below(2))),
      fits,
    );
  const { scope } = base.types.doc;
  const make = rules(random, scope);
  const respell = (text: string) => (/^[1-9]$/.test(text) ? SPELLINGS[ids](Number(text)) : text);
  const adapt = (rule) => ({
    ...rule,
    when: rule.when && (random.chance(70) || !fits(rule.when) ? when() : rule.when),
    object: rule.object && (random.chance(75) ? respell(rule.object) : random.pick(listNearMisses(respell("1")))),
    scope: rule.scope?.map((segment, depth) => (scope[depth] === "id" ? respell(segment) : segment)),
  });
  const drawRules = () => {
    const { assignments, grants } = make.given(8);
    const forbids = random.many(0, 2, make.forbid);
    return { assignments: assignments.map(adapt), grants: grants.map(adapt), forbids: forbids.map(adapt) };
  };
  // `read` is allowed where the condition is true, and `write` where it is false.
  const bothWays = (when: string) => ({
    grants: [
      { to: ["anyone"], permissions: ["read"], when },
      { to: ["anyone"], permissions: ["write"] },
    ],
    forbids: [{ permissions: ["write"], when }],
  });
  return plain({
    policy: {
      ...base,
      types: { doc: { ...base.types.doc, id: undefined, attributes } },
      ...(random.chance(65) ? bothWays(when()) : drawRules()),
    },
    claims: { sub: random.pick(["alice", "alice", "bob", "7"]), ...claims(random) },
    request: { word: random.pick([...TEXTS, undefined]) },
  });
}

/** A case of test/model/graphs, with ids of this kind, and with texts that are nearly the ones that matter. */
export function generateGraphCase(seed: number, ids: IdKind): GraphCase {
  const random = new Random(seed);
  const respell = (name: string, value: unknown) => {
    const number = value === "gone" ? "9" : typeof value === "string" && /^[ofds]?(\d)$/.exec(value)?.[1];
    if (!number) return value;
    const id = SPELLINGS[ids](Number(number));
    return name === "object" && random.chance(10) ? random.pick(listNearMisses(id)) : id;
  };
  const example: GraphCase = JSON.parse(JSON.stringify(generateGraph(seed), respell));
  for (const [type, rows] of Object.entries(example.tables)) {
    const texts = ["user", "tenant", ...(ids === "text" ? listKeys(type).map(([key]) => key) : [])];
    for (const row of rows) {
      for (const name of texts.filter((each) => row[each] !== null && random.chance(12))) {
        const text = row[name] as string;
        row[name] = random.pick([text.toUpperCase(), `${text} `, text.replace("a", "á")]);
      }
    }
  }
  return example;
}
