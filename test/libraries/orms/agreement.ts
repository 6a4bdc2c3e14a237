// On every ORM and database, a row is listed exactly when `can` allows it as the ORM returns it.
// SEED and RUNS choose other cases, or more: RUNS=400 npm run jest -- test/libraries/orms
import { type Caller, createMonitor, type Policy } from "speaksfor";
import { createTestIssuer } from "speaksfor/testing";
import { Random } from "../../../packages/filters/test/sql/random.ts";
import { encode } from "../../model/encode.ts";
import { callerFor, monitorFor } from "../../model/engine.ts";
import { model } from "../../model/graphs/differences.ts";
import { PERMISSIONS, TYPES, toCase } from "../../model/graphs/generate.ts";
import { generateGraphCase, generateItemCase, generateItems } from "./cases.ts";
import { type ColumnKind, GRAPH_TYPES, type IdKind, ITEM, listNearMisses, SPELLINGS } from "./tables.ts";

export interface BackEnd {
  name: string;
  ids: readonly IdKind[];
  /** The property of a row's id, where that is not `id`. */
  id?: string;
  /** Kinds of column that its tables leave out. */
  lacks?: readonly ColumnKind[];
  /** The share of lists that it may refuse as `untranslatable_condition`. */
  mayRefuse: { items: number; graphs: number };
  /** For each kind of id, the number of graphs, and an eighth of the number of other policies. The default is 8. */
  runs?: number;
  /** Makes the empty tables of `describeTables`, for each of `ids`. */
  open(): Promise<Store>;
}

export interface Store {
  /**
   * Replaces a table's rows. Ids and keys come as text, whatever their kind, and so does a decimal. A bigint is one,
   * a timestamp or a date is a `Date`, and `undefined` is a missing field, where the database has those.
   */
  fill(table: string, rows: Record<string, unknown>[]): Promise<void>;
  /** What the adapter gives for this policy, with each type's table by name. */
  connect(policy: Policy, tables: Record<string, string>): { loaders; where(type: string, filter): unknown };
  /** As the ORM returns them: the rows that the adapter's condition selects, or all. */
  select(table: string, where?: unknown): Promise<object[]>;
  close(): Promise<void>;
}

const FIRST = Number(process.env.SEED ?? 1);
const NOW = Date.parse("2024-02-29T23:30:00Z");
const clock = () => NOW;
const login = await createTestIssuer({ issuer: "https://login.example", audience: "https://docs.example", clock });
const hr = await createTestIssuer({ issuer: "https://hr.example", audience: "https://docs.example", clock });
const issuers = { login: { ...login.policy, namespace: "corp" }, hr: { ...hr.policy, namespace: "corp" } };

const show = (value) => JSON.stringify(value, (_, each) => (typeof each === "bigint" ? `${each}n` : each));

export function describeAgreement(backEnd: BackEnd): void {
  const { lacks = [], id: idName = "id" } = backEnd;
  const RUNS = Number(process.env.RUNS ?? backEnd.runs ?? 8);
  const idOf = (row) => String(row[idName]);
  const withIds = (types) =>
    Object.fromEntries(Object.entries<object>(types).map(([name, type]) => [name, { ...type, id: idName }]));

  describe(backEnd.name, () => {
    let store: Store;
    beforeAll(async () => {
      store = await backEnd.open();
    }, 300_000);
    afterAll(() => store?.close());

    function createTally(what: string, mayRefuse: number, leastTelling: number) {
      const counts = { compared: 0, telling: 0, untranslatable: 0 };
      return {
        /** `allowed` has the ids that the list must have, and `rows` all that there are. */
        async compare(data, type: string, table: string, filter, rows: object[], allowed: string[], about: object) {
          let listed: string[];
          try {
            listed = (await store.select(table, await data.where(type, filter))).map(idOf);
          } catch (error) {
            if (error.code === "untranslatable_condition") return void counts.untranslatable++;
            throw new Error(`${error.cause?.message ?? error.message}\n${show({ ...about, filter })}`, {
              cause: error,
            });
          }
          const wrong = rows.find((row) => listed.includes(idOf(row)) !== allowed.includes(idOf(row)));
          if (wrong || listed.length !== allowed.length) {
            const report = { ...about, isListed: wrong && listed.includes(idOf(wrong)), row: wrong, filter };
            throw new Error(`The list and the check differ: ${show(report)}`);
          }
          counts.compared++;
          counts.telling += Number(listed.length > 0 && listed.length < rows.length);
        },
        finish() {
          const total = counts.compared + counts.untranslatable;
          if (process.env.RUNS) process.stderr.write(`${backEnd.name}, ${what}: ${show(counts)}\n`);
          expect(counts.untranslatable).toBeLessThanOrEqual(total * mayRefuse);
          expect(counts.compared).toBeGreaterThan(RUNS * 6);
          // Lists that are neither empty nor full.
          expect(counts.telling).toBeGreaterThan(counts.compared * leastTelling);
        },
      };
    }

    describe.each(backEnd.ids)("with %s ids", (ids) => {
      const firstSeed = FIRST + backEnd.ids.indexOf(ids) * 1_000_000;
      const items = `${ids}_item`;
      beforeAll(() => store.fill(items, generateItems(ids, lacks)));

      function connectItems(seed: number) {
        const example = generateItemCase(seed, ids, lacks);
        const policy = { ...example.policy, issuers, types: withIds(example.policy.types) };
        return { ...example, policy, data: store.connect(policy, { doc: items }) };
      }

      test("a loader finds a row by its exact id, and by no other text", async () => {
        const { doc } = connectItems(firstSeed).data.loaders.objects;
        const id = SPELLINGS[ids](1);
        const misses = [...listNearMisses(id), "\0", "\ud800", "-0", "1e0", SPELLINGS[ids](99)];
        const together = await Promise.all([id, ...misses].map((each) => doc(each)));
        expect(together.map((row) => (row ? idOf(row) : undefined))).toEqual([id, ...misses.map(() => undefined)]);
        for (const miss of misses) expect([miss, (await doc(miss)) ?? undefined]).toEqual([miss, undefined]);
      });

      test("the list equals the check, for conditions, scopes, grants and forbids", async () => {
        // What a back end refuses is more often a telling list than not.
        const leastTelling = backEnd.mayRefuse.items > 0.02 ? 0.35 : 0.5;
        const tally = createTally(`${ids} items`, backEnd.mayRefuse.items, leastTelling);
        const selected = await store.select(items);
        expect(selected).toHaveLength(60);
        for (let seed = firstSeed; seed < firstSeed + RUNS * 8; seed++) {
          const { policy, claims, request, data } = connectItems(seed);
          const monitor = createMonitor({ policy, ...data.loaders, clock, onEvent() {} });
          const tokens = seed % 4 === 0 ? [] : [await hr.sign(claims)];
          const caller = await monitor.caller({ identity: await login.sign(claims), tokens });
          const load = (row) => data.loaders.objects.doc(idOf(row));
          // `can` throws for a document that lacks a part of its scope. A loader gives that as null.
          const lacksScope = (row) => policy.types.doc.scope.some((entry) => entry in ITEM && row[entry] === undefined);
          const rows = seed % 2 === 0 && !selected.some(lacksScope) ? selected : await Promise.all(selected.map(load));
          for (const operation of ["doc.read", "doc.write"]) {
            const allowed = rows.filter((row) => caller.can(operation, row, request)).map(idOf);
            const about = { SEED: seed - firstSeed + FIRST, operation, when: policy.grants[0]?.when };
            await tally.compare(data, "doc", items, caller.filter(operation, request), rows, allowed, about);
          }
        }
        tally.finish();
      }, 3_600_000);

      test("the list, the check through the loaders, and the model agree on relations", async () => {
        const tally = createTally(`${ids} graphs`, backEnd.mayRefuse.graphs, 0.15);
        const tables = Object.fromEntries(GRAPH_TYPES.map((type) => [type, `${ids}_${type}`]));
        for (let seed = firstSeed; seed < firstSeed + RUNS; seed++) {
          const example = generateGraphCase(seed, ids);
          const random = new Random(seed);
          const thin = (row) =>
            Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null || random.chance(50)));
          for (const type of GRAPH_TYPES) await store.fill(tables[type], example.tables[type].map(thin));
          const policy = { ...example.service.policy, types: withIds(example.service.policy.types) };
          const data = store.connect(encode(policy), tables);
          const monitor = monitorFor({ ...example.service, policy }, data.loaders);
          for (const request of example.requests.slice(1, 3)) {
            const caller = (await callerFor(monitor, request)) as Caller;
            const question = toCase(example, request);
            const answers = model(question);
            for (const type of TYPES) {
              const rows = await Promise.all(example.tables[type].map(({ id }) => data.loaders.objects[type](id)));
              for (const name of PERMISSIONS) {
                const operation = `${type}.${name}`;
                const about = { SEED: seed - firstSeed + FIRST, caller: caller.id, operation };
                const informed = await caller.load(operation, rows);
                const allowed = rows.filter((row) => informed.can(operation, row)).map(idOf);
                const expected = question.questions
                  .filter((each, index) => answers[index] && each.type === type && each.operation === name)
                  .map(({ object }) => object.id);
                expect({ ...about, allowed }).toEqual({ ...about, allowed: expected });
                await tally.compare(data, type, tables[type], caller.filter(operation), rows, allowed, about);
              }
            }
          }
        }
        tally.finish();
      }, 3_600_000);
    });
  });
}
