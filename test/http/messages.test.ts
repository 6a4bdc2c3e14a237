import { createHash, randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { calculateJwkThumbprint, decodeJwt, exportJWK, generateKeyPair, importJWK, SignJWT } from "jose";
import { createClient } from "speaksfor/client";
import { createTestClock } from "speaksfor/testing";
import { frameworks } from "../support/frameworks.ts";
import { atOnce } from "../support/nest.ts";
import { annsLimit, ann as bearer, login, objects, policy, start } from "./fixture.ts";

async function keyPair(alg = "ES256") {
  const pair = await generateKeyPair(alg, { extractable: true });
  const [jwk, secret] = await Promise.all([exportJWK(pair.publicKey), exportJWK(pair.privateKey)]);
  return { alg, jwk, secret, jkt: await calculateJwkThumbprint(jwk) };
}

const [mine, other, service] = await Promise.all([keyPair(), keyPair(), keyPair("EdDSA")]);
const token = await login.sign({ sub: "ann", cnf: { jkt: mine.jkt } });
const keys = { keys: [service.jwk] };
const SECRET = "the salary is 90210";
const json = (value) => ({
  method: "PUT",
  headers: { "content-type": "application/json" },
  body: JSON.stringify(value),
});
const sha = (data) => createHash("sha256").update(data).digest("base64url");
const signed = async (key, typ, claims) =>
  new SignJWT({ jti: randomUUID(), iat: Math.floor(Date.now() / 1000), ath: sha(token), ...claims })
    .setProtectedHeader({ typ, alg: key.alg, jwk: key.jwk })
    .sign(await importJWK(key.secret, key.alg));

/** The real client. `via` stands between it and the service. */
function call(url, init, via = fetch, more = {}) {
  const options = { issuer: "https://login.example", clientId: "a", clientSecret: "b", timeoutMs: 50_000 };
  return createClient({ ...options, dpopKey: mine.secret, fetch: via, ...more }).fetch(url, { token, ...init });
}

/** Sends with a new, sound DPoP proof, so that only the message can be at fault. */
async function resend(url, init, headers = {}) {
  const all = new Headers(init.headers);
  all.set("dpop", await signed(mine, "dpop+jwt", { htm: init.method ?? "GET", htu: url }));
  for (const [name, value] of Object.entries(headers)) value === null ? all.delete(name) : all.set(name, value);
  return fetch(url, { ...init, headers: all });
}

/** A request as another implementation would sign it from the manual. */
const byHand = async (url, claims = {}, key = mine, typ = "speaksfor-request+jwt") =>
  resend(url, {
    headers: {
      authorization: `DPoP ${token}`,
      "signed-request": await signed(key, typ, { htm: "GET", htu: url, digest: sha(""), ...claims }),
    },
  });

async function* failing() {
  yield SECRET;
  await new Promise((resolve) => setTimeout(resolve, 10));
  throw new Error("the disk failed");
}
const pieces = () => Readable.from(SECRET.split(/(?= )/));
const onResponse = {
  end: (res) => res.end(SECRET),
  hex: (res) => res.end(Buffer.from(SECRET).toString("hex"), "hex"),
  pipe: (res) => pieces().pipe(res),
  late: (res) => res.end(SECRET).write(SECRET),
  head(res) {
    res.writeHead(201, "Made", { "content-length": SECRET.length, location: "/there" }).flushHeaders();
    res.write(SECRET, () => res.end());
  },
};
const faulty = {
  huge: (res) => res.end(SECRET.repeat(1e6)),
  zipped: (res) => res.setHeader("content-encoding", "gzip").end(SECRET),
  empty: (res) => res.writeHead(204).end(),
};
const ways = {
  express: {
    json: (res) => res.json({ SECRET }),
    send: (res) => res.send(SECRET),
    file: (res) => res.sendFile(fileURLToPath(import.meta.url)),
    throws: () => assertFails(),
  },
  koa: {
    json: (ctx) => Object.assign(ctx, { body: { SECRET } }),
    buffer: (ctx) => Object.assign(ctx, { body: Buffer.from(SECRET) }),
    stream: (ctx) => Object.assign(ctx, { body: pieces() }),
    throws: (ctx) => ctx.throw(409, SECRET),
  },
  fastify: {
    json: (reply) => reply.send({ SECRET }),
    stream: (reply) => reply.send(pieces()),
    throws: () => assertFails(),
  },
  hono: {
    json: (c) => c.json({ SECRET }),
    stream: () => new Response(Readable.toWeb(pieces().map((piece) => Buffer.from(piece)))),
    throws: () => assertFails(),
  },
};
/** Hono has no Node response to write to. */
const asFetch = {
  end: () => new Response(SECRET),
  huge: () => new Response(SECRET.repeat(1e6)),
  zipped: () => new Response(SECRET, { headers: { "content-encoding": "gzip" } }),
  empty: () => new Response(null, { status: 204 }),
};
function assertFails() {
  throw new Error(SECRET);
}

describe.each(frameworks)("$name", (framework) => {
  const own = ways[framework.kind];
  const raw = { ...onResponse, ...faulty };
  const isHono = framework.kind === "hono";
  const seen = [];
  let site;
  let runs = 0;

  function writer(request, res) {
    runs++;
    const { way } = request.params;
    if (isHono) return (own[way] ?? asFetch[way])(request);
    if (own[way]) return void own[way](framework.kind === "koa" ? request : res);
    if (framework.kind === "fastify") request.res = res.hijack().raw;
    request.respond = false;
    raw[way](Object.assign(request.res, { statusCode: 200 }));
  }

  async function halfway(request, res, next) {
    if (framework.kind === "fastify") request.res = res.hijack().raw;
    request.respond = false;
    try {
      for await (const chunk of failing()) request.res.write(chunk);
    } catch (error) {
      if (framework.kind === "express") return next(error);
      request.res.destroy();
    }
  }

  const broken = () => new Response(Readable.toWeb(Readable.from(failing()).map((piece) => Buffer.from(piece))));

  beforeAll(async () => {
    site = await start(framework, { signingKey: service.secret }, ({ auth, router }) => {
      const echo = framework.handler(({ body, access }) => {
        runs++;
        return { body: Buffer.isBuffer(body) ? [...body] : body, limit: access.caller.attributes.limit };
      });
      const note = (value) => (request) => seen.push(framework.body(request)) && value(request);
      const callbacks = {
        request: note(() => ({})),
        changes: note((request) => framework.body(request)),
        object: note(() => objects.doc("plan")),
      };
      const both = { signedRequest: true, signedResponse: true };
      const encrypted = auth.guard("admin.enter", { encryptedResponse: true });
      router.put("/docs", auth.guard("doc.write", { signedRequest: true, ...callbacks }), echo);
      router.all("/docs/:id", auth.guard("doc.read", { signedRequest: true }), echo);
      router.all("/signed/:id", auth.guard("doc.read", { signedResponse: true }), echo);
      router.put(
        "/twice/:id",
        auth.guard("doc.read", both),
        auth.guard("doc.write", { encryptedResponse: true }),
        echo,
      );
      router.get("/plain/:id", auth.guard("doc.read"), echo);
      router.get("/secret/:way", encrypted, isHono ? (c) => writer(c) : writer);
      router.get("/halfway", encrypted, isHono ? broken : halfway);
    });
  });

  async function refused(answer, code = "invalid_signature") {
    const before = runs;
    const response = await answer();
    expect([response.status, (await response.json()).code, runs]).toEqual([401, code, before]);
  }

  test("the handler and the guard's callbacks get the verified body, with its tokens", async () => {
    const body = { title: "é✓", securityTokens: annsLimit };
    const response = await call(`${site.url}/docs?a=%20&b=é`, { ...json(body), signedRequest: true });
    expect(await response.json()).toEqual({ body, limit: 500 });
    expect(seen.splice(0)).toEqual([body, body, body]);
    const locked = await call(`${site.url}/docs`, { ...json({ price: 1 }), signedRequest: true });
    expect((await locked.json()).code).toBe("forbidden_field");
    for (const [sent, got] of [
      [new URLSearchParams({ a: "1" }), { a: "1" }],
      [new Uint8Array([0, 255]), [0, 255]],
      [undefined, undefined],
    ]) {
      const answer = await call(`${site.url}/docs/plan`, { method: "POST", body: sent, signedRequest: true });
      expect([answer.status, (await answer.json()).body]).toEqual([200, got]);
    }
  });

  test("a request that is unsigned, altered or repeated is refused before any callback", async () => {
    seen.length = 0;
    const url = `${site.url}/docs?to=ann`;
    const through = (via, at = url) => call(at, { ...json({ title: "a" }), signedRequest: true }, via);
    await refused(() => call(url, json({ title: "a" })));
    await refused(() => call(url, { ...json({}), token: bearer }));
    await refused(() => fetch(url, json({})), "unauthenticated");
    await refused(() => through((_, init) => resend(url, { ...init, body: '{"title":"b"}' })));
    // Hono has no parser that would take the bytes, so there the signed type is put back and the request stands.
    if (!isHono) await refused(() => through((_, init) => resend(url, init, { "content-type": "application/json" })));
    await refused(() => through((_, init) => resend(`${site.url}/docs?to=eve`, init)));
    await refused(() => through((_, init) => resend(url, init, { "response-nonce": "other" })));
    await refused(() => through((at, init) => resend(at, { ...init, method: "POST" }), `${site.url}/docs/plan`));
    expect(seen).toEqual([]);
    let sent;
    const first = await through((at, init) => {
      sent = init;
      return fetch(at, init);
    });
    expect(first.status).toBe(200);
    await refused(() => resend(url, sent));
  });

  test("a signature must be the caller's, fresh and of its own kind", async () => {
    const url = `${site.url}/docs/plan`;
    const now = Date.now() / 1000;
    expect((await byHand(url)).status).toBe(200);
    await refused(() => byHand(url, {}, other));
    await refused(() => byHand(url, {}, { ...other, jwk: mine.jwk }));
    await refused(() => byHand(url, {}, mine, "dpop+jwt"));
    for (const claims of [{ iat: now - 100 }, { iat: now + 100 }, { jti: undefined }, { ath: sha(bearer) }]) {
      await refused(() => byHand(url, claims));
    }
    const asProof = (at, init) => resend(at, init, { dpop: init.headers.get("signed-request") });
    await refused(() => call(url, { signedRequest: true }, asProof), "invalid_dpop_proof");
  });

  test("the client takes a signed response, a refusal too, and no other", async () => {
    const url = `${site.url}/signed/plan`;
    const ask = (via, at = url, more = {}) => call(at, { token: bearer, signedResponse: keys, ...more }, via);
    expect(await (await ask(fetch, url, json({ a: 1 }))).json()).toEqual({ body: { a: 1 } });
    expect((await ask(fetch, url, { method: "HEAD" })).status).toBe(200);
    expect((await ask(fetch, `${site.url}/signed/7`)).status).toBe(403);
    const changed = (change) => async (at, init) => {
      const response = await fetch(at, init);
      const parts = { body: await response.text(), status: 200, headers: new Headers(response.headers) };
      change(parts);
      return new Response(parts.body, parts);
    };
    const retyped = await ask(changed(({ headers }) => headers.set("content-type", "text/html")));
    expect(retyped.headers.get("content-type")).toMatch(/^application\/json/);
    const earlier = await fetch(url, { headers: { authorization: `Bearer ${bearer}`, "response-nonce": "old" } });
    expect(decodeJwt(earlier.headers.get("signed-response"))).not.toHaveProperty("iss");
    const unsigned = (at, init) => resend(at, init, { "signed-request": null });
    for (const [answer, why] of [
      [() => ask(fetch, `${site.url}/plain/plan`), "there is none"],
      [() => ask(fetch, url, { token: "junk" }), "answered 401"],
      [() => ask(changed((parts) => Object.assign(parts, { body: "[]" }))), "the body is not"],
      [() => ask(changed((parts) => Object.assign(parts, { status: 201 }))), "the status is not"],
      [() => ask(() => earlier), "another request"],
      [() => ask((_, init) => fetch(`${site.url}/signed/news`, init)), "another URL"],
      [() => ask(unsigned, url, { token, signedRequest: true }), "another signed request"],
      [() => ask(fetch, url, { signedResponse: { keys: [other.jwk] } }), "service's key"],
      [() => ask(fetch, url, { token, encryptedResponse: true }), "not encrypted"],
    ]) {
      await expect(answer()).rejects.toMatchObject({
        code: "invalid_signature",
        message: expect.stringContaining(why),
      });
    }
  });

  const privately = { signedResponse: keys, encryptedResponse: true };

  test.each([...Object.keys(own), ...(isHono ? [] : Object.keys(onResponse))])(
    "a body written by %s is encrypted",
    async (way) => {
      let wire;
      const watching = async (at, init) => {
        const response = await resend(at, init, { "if-none-match": "*", "cache-control": "max-age=0" });
        wire = { text: await response.clone().text(), headers: Object.fromEntries(response.headers) };
        return response;
      };
      const response = await call(`${site.url}/secret/${way}`, privately, watching);
      expect(await response.text()).toContain(SECRET);
      if (way !== "throws") expect(response.status).toBe(way === "head" ? 201 : 200);
      expect(wire.text).toMatch(/^[\w-]+\.\.[\w-]+\.[\w-]+\.[\w-]+$/);
      expect(wire.headers).toMatchObject({
        "content-type": "application/jose",
        "cache-control": "no-store, no-transform",
      });
      expect(wire.headers.etag).toBeUndefined();
    },
  );

  test("a route that cannot encrypt refuses first, and sends nothing of a body that it cannot seal", async () => {
    const url = `${site.url}/secret/end`;
    await refused(() => call(url, {}));
    await refused(() => call(url, { signedRequest: true }));
    await refused(() => byHand(url, { encrypt_to: { ...other.jwk, y: mine.jwk.y } }));
    await refused(() => byHand(url, { encrypt_to: { kty: "oct", k: sha("") } }));
    await refused(() => byHand(url, { encrypt_to: other.jwk }, other));
    for (const way of ["huge", "zipped"]) {
      const response = await byHand(`${site.url}/secret/${way}`, { encrypt_to: other.jwk });
      expect([response.status, (await response.json()).code]).toEqual([500, "callback_failed"]);
      expect(site.events.pop().message).toContain("could not be signed");
    }
    // On Hono nothing has gone out yet, so the client gets a 500, which has no signature.
    const code = isHono ? "invalid_signature" : "unavailable";
    await expect(call(`${site.url}/halfway`, privately)).rejects.toMatchObject({ code });
    expect((await call(`${site.url}/secret/empty`, privately)).status).toBe(204);
  });

  test("two guards spend the signature once, and the stricter one holds", async () => {
    const response = await call(`${site.url}/twice/plan`, { ...json({ a: 1 }), ...privately });
    expect(await response.json()).toEqual({ body: { a: 1 } });
  });

  test("it goes by `baseUrl`, the monitor's clock and its replay store", async () => {
    const clock = createTestClock(Date.now());
    const ids = [];
    let claim = (id) => ids.push(id) > 0;
    const options = { clock, baseUrl: "https://docs.example/api/", dpop: { replay: { claim: (id) => claim(id) } } };
    const behind = await start(framework, options, ({ auth, router, handler }) => {
      router.get("/docs", auth.list("doc.read", { signedRequest: true }), handler);
    });
    const proxy = (at, init) => fetch(at.replace("https://docs.example/api", behind.url), init);
    const ask = () => call("https://docs.example/api/docs?page=2", { signedRequest: true }, proxy, { clock });
    clock.advance(600_000);
    expect([(await ask()).status, new Set(ids).size]).toEqual([200, 2]);
    claim = (id) => ids.push(id) % 2 === 1 || Promise.reject(new Error("down"));
    expect([(await ask()).status, behind.ran.length]).toEqual([503, 1]);
  });

  atOnce(framework)("mistakes show early", async () => {
    const guard = (options) => () => framework.authorize({ policy, objects }).guard("doc.read", options);
    expect(guard({ signedResponse: true })).toThrow("signingKey");
    expect(guard({ encryptedResponse: true, signedRequest: false })).toThrow("neither can be false");
    expect(() => framework.authorize({ policy, signingKey: service.jwk })).toThrow("private JWK");
    await expect(call(site.url, { signedResponse: undefined })).rejects.toThrow("JWKS");
    await expect(call(site.url, { encryptedResponse: true })).rejects.toThrow("JWKS");
    await expect(call(site.url, { signedRequest: true, token: bearer })).rejects.toThrow("bound to");
    const broken = await start(framework, { signingKey: { ...mine.secret, d: "AA" } }, ({ auth, router, handler }) => {
      router.get("/docs/:id", auth.guard("doc.read", { signedResponse: true }), handler);
    });
    expect([await broken.status("/docs/plan", bearer), broken.ran]).toEqual([500, []]);
  });
});
