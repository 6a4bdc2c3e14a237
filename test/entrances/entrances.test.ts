// Every entrance gives `can`'s answer to the same odd inputs, as far as it can carry them. Each deliberate difference
// is stated where it is made. SEED and RUNS choose other inputs, or more.
import { inspect } from "node:util";
import { readAppValue, readClaim, UNREADABLE } from "@speaksfor/core";
import { createMonitor } from "speaksfor";
import { authzenRoutes } from "speaksfor/authzen";
import { consoleRoutes } from "speaksfor/console";
import { speaksfor, write } from "../../packages/cli/test/run.ts";
import { toText } from "../console/viewer.ts";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { ANN, ATTRIBUTES, drawInputs, plainValues, policyWith, REQUEST } from "./inputs.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 60);

const verdict = (allowed) => (allowed ? "allow" : "deny");

async function answer(ask) {
  try {
    return verdict(await ask());
  } catch (error) {
    if (["invalid_object", "invalid_argument"].includes(error.code)) return "error";
    throw error;
  }
}

const isPlain = (value) => value?.constructor === Object;
const isJson = (value) =>
  Array.isArray(value)
    ? value.every(isJson)
    : isPlain(value)
      ? Object.values(value).every(isJson)
      : value === null ||
        ["string", "boolean"].includes(typeof value) ||
        (Math.abs(Number(value)) < 2 ** 53 && value === Number(value));
const fitsJson = ({ object, request }) => [object, request].every((values) => isPlain(values) && isJson(values));

const WORLDS = [false, true].flatMap((strict) => ["id", "_id"].map((id) => ({ strict, id })));

describe.each(WORLDS)("strict: $strict, id: $id", (world) => {
  const { id } = world;
  const policy = policyWith(world);
  const inputs = drawInputs(SEED * WORLDS.length + WORLDS.indexOf(world), id, RUNS);
  const monitor = createMonitor({ policy, onEvent() {} });
  let ann;
  beforeAll(async () => {
    ann = await monitor.caller({ principal: ANN });
  });

  const can = ({ operation, object, request }) => answer(() => ann.can(operation, object, request));
  const lacksId = ({ name, value }) => name === id && (value === undefined || value === null);
  /** A loader's row is stored, so without its id it is an error, and never a draft or one yet to be created. */
  const canOnStored = (input) => (lacksId(input) ? "error" : can(input));

  async function compare(ask, { carries = (_input) => true, expected = can } = {}) {
    const [differences, seen] = [[], new Set()];
    for (const input of inputs.filter(carries)) {
      const [wanted, got] = [await expected(input), await ask(input)];
      seen.add(wanted);
      const { operation, root, name, value } = input;
      const where = `${operation} with ${root}.${name} = ${inspect(value)} in ${input[root].constructor.name}`;
      if (got !== wanted) differences.push(`${where}: ${got}, not ${wanted}`);
    }
    expect(differences).toEqual([]);
    expect([...seen]).toEqual(expect.arrayContaining(["allow", "deny"]));
  }

  test("can allows some, denies some and refuses some", async () => {
    expect(new Set(await Promise.all(inputs.map(can)))).toEqual(new Set(["allow", "deny", "error"]));
  });

  test.each([
    ["explain", ({ operation, object, request }) => ann.explain(operation, object, request).allowed],
    ["operations", ({ action, object, request }) => ann.operations("doc", object, request).includes(action)],
    ["canChange", ({ operation, object, request }) => ann.canChange(operation, object, { title: "New" }, request)],
    [
      "who",
      async ({ operation, object, request }) =>
        (await monitor.who(operation, object, { request })).allowed.some(({ name }) => name === ANN.id),
    ],
  ])("%s", (_, ask) => compare((input) => answer(() => ask(input))));

  /** An app whose loader, `object` and `request` give the input at hand. */
  async function serve(framework, { loader = true } = {}) {
    let current;
    const objects = loader ? { doc: () => current.object } : {};
    const auth = framework.authorize({ policy, objects, identify: () => ANN, onEvent() {} });
    const { app, router } = framework.create(auth);
    const request = () => current.request;
    for (const action of policy.types.doc.permissions) {
      const guard = (options) => [auth.guard(`doc.${action}`, { request, ...options }), framework.handler()];
      if (loader) router.get(`/loader/${action}/:id`, ...guard({}));
      router.get(`/object/${action}/:id`, ...guard({ object: () => current.object }));
    }
    auth.mount(router, authzenRoutes());
    auth.mount(router, consoleRoutes({ operation: "console.view" }), { prefix: "/console" });
    const url = await framework.listen(app);

    async function send(path, body?) {
      const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
      const response = await fetch(url + path, body && post);
      const text = await response.text();
      return { status: response.status, body: response.ok ? JSON.parse(text) : text };
    }
    async function guard(by, input) {
      current = input;
      const { status } = await send(`/${by}/${input.action}/1`);
      return { 200: "allow", 403: "deny", 400: "error", 500: "error" }[status];
    }
    async function evaluate(input, resource) {
      current = input;
      const [subject, action] = [{ type: "app", id: "ann" }, { name: input.action }];
      const asked = { subject, action, resource: { type: "doc", ...resource }, context: input.request };
      const { status, body } = await send("/access/v1/evaluation", asked);
      return status !== 200 || body.context?.error ? "error" : verdict(body.decision);
    }
    async function whatIf(changes) {
      const { latest } = (await send("/console/decisions")).body;
      const { body } = await send(`/console/decisions/${latest}/what-if`, { changes });
      if (body.problems) return "unreadable";
      return { allowed: "allow", denied: "deny", refused: "error" }[/^Would be (\w+)/.exec(toText(body.outcome))[1]];
    }
    return { guard, evaluate, whatIf };
  }

  describe.each(frameworks)("a guard on $name", (framework) => {
    test("by a loader", async () => {
      const { guard } = await serve(framework);
      await compare((input) => guard("loader", input), { expected: canOnStored });
    });

    test("by object", async () => {
      const { guard } = await serve(framework);
      await compare((input) => guard("object", input));
    });
  });

  describe("AuthZEN", () => {
    /** The service that asks may know only a part, so what it leaves out is unknown, with or without `strict`. */
    function withUnknowns(declared, given) {
      const values = { ...given };
      const get = () => {
        throw new Error("not known");
      };
      for (const name of Object.keys(declared)) if (!(name in given)) Object.defineProperty(values, name, { get });
      return values;
    }

    test("by a loader", async () => {
      const { evaluate } = await serve(latestFrameworks[0]);
      await compare((input) => evaluate(input, { id: "1" }), {
        carries: ({ request }) => fitsJson({ object: {}, request }),
        expected: (input) => canOnStored({ ...input, request: withUnknowns(REQUEST, input.request) }),
      });
    });

    test("by properties", async () => {
      const { evaluate } = await serve(latestFrameworks[1], { loader: false });
      await compare((input) => evaluate(input, { id: input.object[id], properties: input.object }), {
        // The protocol's ids are strings, and never empty.
        carries: (input) => fitsJson(input) && typeof input.object[id] === "string" && input.object[id] !== "",
        expected: ({ operation, object, request, name }) =>
          name === "org" && !("org" in object)
            ? "error"
            : can({ operation, object: withUnknowns(ATTRIBUTES, object), request: withUnknowns(REQUEST, request) }),
      });
    });
  });

  describe("the console", () => {
    test("replays", async () => {
      const { guard, whatIf } = await serve(latestFrameworks[0]);
      // A request that failed was never judged, and there is nothing of it to replay.
      await compare(async (input) => ((await guard("object", input)) === "error" ? "error" : whatIf({})));
    });

    test("what if", async () => {
      const { guard, whatIf } = await serve(latestFrameworks[1]);
      /** The form gives no verdict on a value that the policy cannot read. */
      const isUnreadable = ({ root, value, type }) =>
        (root === "request" && type === "boolean" ? readClaim : readAppValue)(value, type) === UNREADABLE;
      /** A form has text alone. Empty text is null, and a list is written as JSON or with commas. */
      function typed({ value, type }) {
        if (value === null) return "";
        if (type === "string[]" && Array.isArray(value)) return isJson(value) ? JSON.stringify(value) : undefined;
        if (Number.isSafeInteger(value)) return type === "string[]" ? undefined : `${value}`;
        const isList = type === "string[]" && /^\[|^[^{].*,/.test(value);
        return typeof value === "string" && value !== "" && value === value.trim() && !isList ? value : undefined;
      }
      await compare(
        async (input) => {
          await guard("object", { ...input, ...plainValues(id) });
          return whatIf({ [`${input.root}.${input.name}`]: typed(input) });
        },
        {
          carries: (input) => fitsJson(input) && typed(input) !== undefined,
          expected: (input) => (isUnreadable(input) ? "unreadable" : can(input)),
        },
      );
    });
  });

  describe("the command", () => {
    beforeEach(() => write("policy.json", policy));

    test("explain", () =>
      compare(
        async ({ operation, object, request }) => {
          const values = Object.entries({ principal: ANN, object, request });
          const options = values.flatMap(([name, value]) => [`--${name}`, JSON.stringify(value)]);
          return ["allow", "deny", "error"][
            (await speaksfor("explain", operation, "-p", "policy.json", ...options)).code
          ];
        },
        { carries: fitsJson },
      ));

    test("test", () =>
      compare(
        async ({ operation, object, request }) => {
          write("tests.json", { tests: [{ caller: { principal: ANN }, operation, object, request, expect: "allow" }] });
          const { code, json } = await speaksfor("test", "tests.json", "-p", "policy.json", "--json");
          return code === 2 ? "mistake" : json.tests[0].actual;
        },
        {
          // The file's `id` is text as it was typed, so `7.5` and `true` are not carried as a number and a boolean.
          carries: (input) => fitsJson(input) && !(input.name === "id" && [7.5, true, ""].includes(input.value)),
          // An unreadable value is a mistake in the file: a test that expects a denial would pass for the wrong reason.
          expected: (input) => (readAppValue(input.value, input.type) === UNREADABLE ? "mistake" : can(input)),
        },
      ));
  });
});
