// Resolvers under @nestjs/graphql and Apollo, over HTTP and over graphql-ws.
import { once } from "node:events";
import { ApolloDriver } from "@nestjs/apollo";
import { Controller, Get } from "@nestjs/common";
import {
  Args,
  GraphQLModule,
  Mutation,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from "@nestjs/graphql";
import { createClient } from "graphql-ws";
import { Access, Guard, List, Public, SpeaksforModule } from "speaksfor/nest";
import { createTestClock } from "speaksfor/testing";
import { WebSocket } from "ws";
import { ann, annsLimit, bob, eve, login, objects, policy, rows, send } from "../../http/fixture.ts";
import { createApp, decorate } from "./app.ts";

const typeDefs = `
  type Doc { id: ID, org: String, price: Int, title: String, leak: String }
  input Changes { title: String, price: Int }
  type Query { doc(id: ID): Doc, hidden(key: ID): Doc, filter: String, me: String, own(id: ID): Doc, forgotten: String }
  type Mutation { update(id: ID, changes: Changes): Doc, pay(id: ID): Doc, drop: String }
  type Subscription { watch(id: ID): Doc, spy: String }`;

const ran = [];
let betweenEvents = () => {};
beforeEach(() => ran.splice(0));

function resolvers(price = Guard("doc.write", { object: ({ parent }) => parent }), leak = []) {
  class Docs {
    async doc(access) {
      await new Promise(setImmediate);
      return access.object;
    }
    hidden({ object }) {
      return object;
    }
    filter({ filter }) {
      return filter.kind;
    }
    me({ caller }) {
      return caller.id;
    }
    own({ caller }, id) {
      return caller.authorize("doc.read", { id });
    }
    update({ object }) {
      ran.push("update");
      return object;
    }
    pay({ object }) {
      return object;
    }
    async *watch({ object }) {
      ran.push("watch");
      yield { watch: object };
      await betweenEvents();
      yield { watch: object };
    }
    price(doc) {
      return doc.price;
    }
    title({ caller }, doc) {
      return `${doc.id} for ${caller.id}`;
    }
    forgotten() {
      ran.push("forgotten");
    }
    drop() {
      ran.push("drop");
    }
    spy() {
      ran.push("spy");
    }
    leak() {
      ran.push("leak");
    }
  }
  return decorate(Docs, [Resolver("Doc")], {
    doc: [Query("doc"), Guard("doc.read"), [Access()]],
    hidden: [Query("hidden"), Guard("doc.read", { id: "key", hide: true }), [Access()]],
    filter: [Query("filter"), List("doc.read"), [Access()]],
    me: [Query("me"), Public(), [Access()]],
    own: [Query("own"), Public(), [Access(), Args("id")]],
    update: [Mutation("update"), Guard("doc.write", { changes: ({ args }) => args.changes }), [Access()]],
    pay: [Mutation("pay"), Guard("doc.pay"), [Access()]],
    watch: [Subscription("watch"), Guard("doc.read"), [Access()]],
    price: [ResolveField("price"), price, [Parent()]],
    title: [ResolveField("title"), Public(), [Access(), Parent()]],
    forgotten: [Query("forgotten")],
    drop: [Mutation("drop")],
    spy: [Subscription("spy")],
    leak: [ResolveField("leak"), ...leak],
  });
}

const apps = [];
afterAll(() => Promise.all(apps.map((app) => app.close())));

async function serve({ provider = resolvers(), graphql, options, withModule = true, controllers } = {}) {
  const settings = { typeDefs, fieldResolverEnhancers: ["guards"], subscriptions: { "graphql-ws": true }, ...graphql };
  const imports = [
    GraphQLModule.forRoot({ driver: ApolloDriver, includeStacktraceInErrorResponses: false, ...settings }),
    ...(withModule ? [SpeaksforModule.forRoot({ policy, objects, onEvent() {}, ...options })] : []),
  ];
  const app = await createApp("express", { imports, providers: [provider], controllers });
  await app.listen(0, "127.0.0.1");
  apps.push(app);
  const url = `${await app.getUrl()}/graphql`;
  const ask = async (query, token, headers) => (await send(url, { token, headers, json: { query } })).body;

  /** Gives all that a subscription sends. */
  async function watch(query, { connectionParams, headers }) {
    let socket;
    class Socket extends WebSocket {
      constructor(address, protocol) {
        super(address, protocol, { headers });
        socket = this;
      }
    }
    const client = createClient({ url: url.replace("http", "ws"), webSocketImpl: Socket, connectionParams });
    const results = [];
    for await (const result of client.iterate({ query })) results.push(result);
    await Promise.all([socket.readyState !== socket.CLOSED && once(socket, "close"), client.dispose()]);
    return results;
  }
  return { app, url, ask, watch };
}

const codes = ({ errors = [] }) => errors.map(({ path, extensions }) => `${path.join(".")} ${extensions.code}`).sort();

describe("with the module", () => {
  const heard = [];
  let site;
  beforeAll(async () => {
    site = await serve({ options: { onDecision: (decision, { args }) => heard.push({ ...decision, args }) } });
  });

  test("each resolver of a request gets its own object, and its own refusal", async () => {
    const query = `{ a: doc(id: "plan") { id } b: doc(id: "news") { id } c: doc(id: 7) { id } d: doc(id: "gone") { id }
      e: hidden(key: 7) { id } filter me }`;
    const answer = await site.ask(query, bob);
    const data = { a: { id: "plan" }, b: { id: "news" }, c: null, d: null, e: null };
    expect(answer.data).toEqual({ ...data, filter: "condition", me: "corp/bob" });
    expect(codes(answer)).toEqual(["c forbidden", "d not_found", "e not_found"]);
    expect(heard).toContainEqual(
      expect.objectContaining({ allowed: false, objectId: "7", path: "/graphql", args: { id: "7" } }),
    );
  });

  test("a refusal has the route's problem and challenge, and a public resolver outlives a bad token", async () => {
    const { data, errors } = await site.ask('{ doc(id: "news") { id } me }', "junk");
    expect(data).toEqual({ doc: null, me: null });
    const detail = "The identity token is not accepted.";
    const challenge = 'Bearer realm="api", error="invalid_token"';
    expect(errors.map(({ message, extensions }) => [message, extensions])).toEqual([
      [detail, { title: "Unauthorized", status: 401, code: "invalid_token", detail, challenge }],
    ]);
  });

  test("a refusal by `caller.authorize` is the guard's", async () => {
    for (const token of [bob, eve, "junk", undefined]) {
      const ask = (field) => site.ask(`{ it: ${field}(id: "plan") { id } }`, token);
      expect(await ask("own")).toEqual(await ask("doc"));
    }
  });

  test("an optional id that is left out names no object", async () => {
    for (const query of ["{ doc { id } }", "{ doc(id: null) { id } }"]) {
      expect(codes(await site.ask(query, ann))).toEqual(["doc not_found"]);
    }
  });

  test("a mutation's changes are checked, and supporting tokens count", async () => {
    const update = (changes, token) => site.ask(`mutation { update(id: "plan", changes: ${changes}) { id } }`, token);
    expect((await update("{ price: 1 }", ann)).errors[0].extensions).toMatchObject({ fields: ["price"] });
    expect(codes(await update('{ title: "x" }', bob))).toEqual(["update forbidden"]);
    expect(ran).toEqual([]);
    expect(await update('{ title: "x" }', ann)).toEqual({ data: { update: { id: "plan" } } });
    const pay = 'mutation { pay(id: "plan") { id } }';
    expect(codes(await site.ask(pay, ann))).toEqual(["pay claims_required"]);
    expect(codes(await site.ask(pay, ann, { "security-token": annsLimit }))).toEqual([]);
  });

  test("a field's guard judges its parent", async () => {
    const query = '{ doc(id: "plan") { price title } }';
    expect(await site.ask(query, ann)).toEqual({ data: { doc: { price: 100, title: "plan for corp/ann" } } });
    const denied = await site.ask(query, bob);
    expect([denied.data.doc.price, codes(denied)]).toEqual([null, ["doc.price forbidden"]]);
  });

  test("a forgotten guard closes a query, a field, a mutation and a subscription", async () => {
    const answers = [
      await site.ask('{ forgotten doc(id: "plan") { leak } }', ann),
      await site.ask("mutation { drop }", ann),
      ...(await site.watch("subscription { spy }", { connectionParams: { authorization: `Bearer ${ann}` } })),
    ];
    expect(answers.flatMap(codes)).toEqual(
      ["doc.leak", "forgotten", "drop", "spy"].map((at) => `${at} unguarded_route`),
    );
    expect(ran).toEqual([]);
    expect(() => site.app.get(SpeaksforModule).check()).toThrow(/^4 routes .*GRAPHQL Docs.forgotten/s);
  });

  test("a subscription's token comes in `connectionParams`, or with the request that opened the socket", async () => {
    const query = 'subscription { watch(id: "plan") { id } }';
    for (const way of ["connectionParams", "headers"]) {
      const as = (token) => site.watch(query, { [way]: { authorization: `Bearer ${token}` } });
      expect(await as(bob)).toEqual(Array(2).fill({ data: { watch: { id: "plan" } } }));
      expect((await as(eve)).map(codes)).toEqual([["watch forbidden"]]);
    }
    expect((await site.watch(query, {})).map(codes)).toEqual([["watch unauthenticated"]]);
    expect(ran).toEqual(["watch", "watch"]);
  });
});

test("a field's guard sees that the token has expired between two events", async () => {
  const clock = createTestClock();
  const { watch } = await serve({ options: { clock } });
  betweenEvents = () => clock.advance(86_400_000);
  const connectionParams = { authorization: `Bearer ${await login.sign({ sub: "ann" })}` };
  const events = await watch('subscription { watch(id: "plan") { price } }', { connectionParams });
  betweenEvents = () => {};
  expect(events.map(codes)).toEqual([[], ["watch.price invalid_token"]]);
});

test("a subscription's `resolve` runs only for an operation that its guard has allowed", async () => {
  class Docs {
    rows = rows;
    async *watch() {
      yield {};
    }
  }
  function resolve(_event, { id }) {
    ran.push("resolve");
    return this.rows.get(id);
  }
  const provider = decorate(Docs, [Resolver()], { watch: [Subscription("watch", { resolve }), Guard("doc.read")] });
  const { ask, watch } = await serve({ provider });
  const query = 'subscription { watch(id: "plan") { id } }';
  expect((await ask(query)).errors).toHaveLength(1);
  // For that plain request, @nestjs/graphql 13 makes this call, with no guard before it.
  const options = Reflect.getMetadata("graphql:subscription_options;", Docs.prototype.watch);
  expect(() => options.resolve.call(new Docs(), undefined, { id: "plan" }, { req: {} })).toThrow("no subscription");
  expect(ran).toEqual([]);
  const events = await watch(query, { connectionParams: { authorization: `Bearer ${bob}` } });
  expect(events).toEqual([{ data: { watch: { id: "plan" } } }]);
});

test("a request's credentials are read once, however many resolvers it has", async () => {
  let asked = 0;
  const identify = async () => ++asked && { id: "app/1" };
  const { ask } = await serve({ options: { identify } });
  const answer = await ask('{ a: doc(id: "plan") { price } b: doc(id: "news") { price } me }');
  expect([answer.data, asked]).toEqual([{ a: { price: 100 }, b: { price: rows.get("news").price }, me: "app/1" }, 1]);
});

test("the operations of a batch share them too", async () => {
  let asked = 0;
  const identify = async () => ++asked && { id: "app/1" };
  const { url } = await serve({ options: { identify }, graphql: { allowBatchedHttpRequests: true } });
  const { body } = await send(url, { json: ["plan", "7"].map((id) => ({ query: `{ doc(id: "${id}") { id } }` })) });
  expect([body.map(codes), asked]).toEqual([[[], ["doc forbidden"]], 1]);
});

test("`forwardRefusals` keeps the extensions, and shows the client no reason", async () => {
  const { ask } = await serve({ options: { forwardRefusals: true } });
  const answer = await ask('{ forgotten doc(id: "plan") { id } }', eve);
  expect(codes(answer)).toEqual(["doc forbidden", "forgotten unguarded_route"]);
  expect(JSON.stringify(answer)).not.toContain("Docs.");
});

test("a context without the request closes every resolver", async () => {
  const { ask } = await serve({ graphql: { context: () => ({ req: {} }) } });
  const { data, errors } = await ask('{ doc(id: "news") { id } }', ann);
  expect([data.doc, errors[0].message]).toEqual([null, expect.stringContaining('needs the request, as "req"')]);
});

test("where Nest runs no guards for fields, the app starts only if all are public", async () => {
  const graphql = { fieldResolverEnhancers: [] };
  await expect(serve({ graphql, provider: resolvers(undefined, [Public()]) })).rejects.toThrow(
    /Docs.price .*fieldResolverEnhancers/,
  );
  await expect(serve({ graphql, provider: resolvers(Public()) })).rejects.toThrow("Docs.leak");
  const { ask } = await serve({ graphql, provider: resolvers(Public(), [Public()]) });
  expect((await ask('{ doc(id: "plan") { title } }', bob)).data.doc.title).toBe("plan for corp/bob");
});

test("a resolver that a factory makes is guarded, and closed without the module", async () => {
  const Docs = resolvers();
  const provider = { provide: "docs", useFactory: () => new Docs() };
  const { ask } = await serve({ provider });
  expect(codes(await ask('{ a: doc(id: "plan") { price } b: doc(id: 7) { id } forgotten }', bob))).toEqual([
    "a.price forbidden",
    "b forbidden",
    "forgotten unguarded_route",
  ]);
  const without = await serve({ provider, withModule: false });
  expect((await without.ask('{ doc(id: "news") { id } }')).errors[0].message).toContain("needs SpeaksforModule");
  await expect(serve({ withModule: false })).rejects.toThrow("SpeaksforModule.forRoot()");
});

test("a resolver cannot sign", async () => {
  const provider = resolvers(Guard("doc.read", { signedRequest: true }));
  await expect(serve({ provider })).rejects.toThrow('Docs.price: "signedRequest" needs a route');
});

test("a context that keeps an earlier request does not lend its caller", async () => {
  // As @nestjs/apollo 13 does to a `context` that is an object.
  const kept = {};
  const { ask } = await serve({ graphql: { context: ({ req }) => Object.assign(kept, { req: kept.req ?? req }) } });
  const query = '{ doc(id: "plan") { id } me }';
  expect((await ask(query, bob)).data).toEqual({ doc: { id: "plan" }, me: "corp/bob" });
  const { data, errors } = await ask(query);
  expect([data, errors[0].message]).toEqual([{ doc: null, me: null }, expect.stringContaining("has been answered")]);
});

test.each([false, true])("a field's own refusal has its extensions (forwardRefusals: %s)", async (forwardRefusals) => {
  class Docs {
    doc() {
      return {};
    }
    price({ caller }) {
      return caller.authorize("doc.write", { id: "plan" });
    }
  }
  const methods = { doc: [Query("doc")], price: [ResolveField("price"), [Access()]] };
  const provider = decorate(Docs, [Resolver("Doc"), Public()], methods);
  const { ask } = await serve({ provider, options: { forwardRefusals } });
  expect(codes(await ask("{ doc { price } }", bob))).toEqual(["doc.price forbidden"]);
});

test("one class may be a controller and a resolver", async () => {
  class Docs {
    doc({ object }) {
      return object;
    }
    read() {}
  }
  const methods = { doc: [Query("doc"), [Access()]], read: [Get("docs/:id")] };
  const provider = decorate(Docs, [Controller(), Resolver("Doc"), Guard("doc.read")], methods);
  const { ask, url } = await serve({ provider, controllers: [provider] });
  expect(codes(await ask('{ a: doc(id: "plan") { id } b: doc(id: 7) { id } }', bob))).toEqual(["b forbidden"]);
  expect((await send(url.replace("graphql", "docs/7"), { token: bob })).status).toBe(403);
});

test("the helpers of a resolver whose object type is named Subscription are no resolvers", async () => {
  const Plan = decorate(class Plan {}, [ObjectType("Subscription")]);
  class Plans {
    helper() {}
  }
  const providers = [decorate(Plans, [Resolver(() => Plan)])];
  const app = await createApp("express", { imports: [SpeaksforModule.forRoot({ policy })], providers });
  expect(app.get(SpeaksforModule).check()).toEqual([]);
});

// Last, since such a class stops every later app of the process.
test("a guard on an object type, which Nest would never run, stops the start", async () => {
  class Doc {
    price() {}
  }
  decorate(Doc, [ObjectType()], { price: [Guard("doc.write")] });
  await expect(serve()).rejects.toThrow(/Doc: .*@ResolveField/);
});
