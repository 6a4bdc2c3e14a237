import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { latestFrameworks } from "../support/frameworks.ts";
import { DOC, expectNoToken, junk, mistyped, PATIENCE, POLICY, runs, says, Tally } from "./support.ts";

const ann = says("login");
const limit = says("hr", { limit: 100, groups: [] });

/** All that Node's parser lets into a header's value, so that each request reaches the middleware. */
const character = fc
  .integer({ min: 0x20, max: 0xff })
  .map((code) => (code === 0x7f ? "\t" : String.fromCharCode(code)));
const noise = fc.string({ unit: character, maxLength: 40 });
const piece = fc.oneof(fc.constantFrom(...' \t,;=."%\\+/\xa0\xff', "", "..", "Bearer ", "e30"), character);
const part = fc
  .oneof(
    junk.map((value) => JSON.stringify(value)),
    noise,
  )
  .map((text) => Buffer.from(text).toString("base64url"));

const token = (valid: string) =>
  fc.oneof(
    fc.constant(valid),
    mistyped(fc.constant(valid), piece),
    fc.tuple(fc.nat(2), part).map(([index, other]) => valid.split(".").with(index, other).join(".")),
    fc.array(part, { maxLength: 6 }).map((parts) => parts.join(".")),
    noise,
  );
const scheme = fc.oneof(
  fc.constantFrom("Bearer ", "Bearer ", "bearer  ", "Bearer", "Bearer\t", "DPoP ", "Basic ", ""),
  noise,
);
const authorization = fc.oneof(
  fc.constant(`Bearer ${ann}`),
  fc.tuple(scheme, token(ann)).map((parts) => parts.join("")),
);
const list = fc
  .tuple(fc.array(token(limit), { maxLength: 4 }), fc.constantFrom(",", " , ", ",,", " ", ";"))
  .map(([all, glue]) => all.join(glue));

const named = (name: string, value: fc.Arbitrary<string>) => value.map((text) => `${name}: ${text}`);
const requests = fc.record({
  authorization: fc.oneof(
    { weight: 6, arbitrary: fc.tuple(authorization) },
    { weight: 1, arbitrary: fc.array(authorization, { maxLength: 2 }) },
  ),
  others: fc.array(
    fc.oneof(
      named("Security-Token", list),
      named("security-token", token(limit)),
      named("DPoP", token(ann)),
      named("Cookie", noise),
    ),
    { maxLength: 3 },
  ),
  securityTokens: fc.option(fc.oneof(junk, token(limit), fc.array(fc.oneof(token(limit), junk), { maxLength: 3 })), {
    freq: 2,
    nil: undefined,
  }),
});

/** Over a bare socket, since HTTP clients tidy headers up. */
async function send(url: string, headers: string[], body: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  const own = [
    "Host: localhost",
    "Connection: close",
    "Content-Type: application/json",
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  socket.write(["POST /docs/d HTTP/1.1", ...own, ...headers, "", ""].join("\r\n"), "latin1");
  socket.write(body);
  const chunks = [];
  socket.on("data", (chunk) => chunks.push(chunk));
  await once(socket, "close");
  const text = Buffer.concat(chunks).toString();
  return { text, status: Number(text.split(" ")[1]), body: text.slice(text.indexOf("\r\n\r\n") + 4) };
}

const CODES = {
  400: ["invalid_request"],
  401: ["invalid_token", "invalid_dpop_proof", "unauthenticated"],
  403: ["forbidden", "claims_required"],
};

test.each(latestFrameworks)(
  "headers and bodies on $name get a coded refusal, or are allowed on true tokens",
  async (framework) => {
    const logged = [];
    const onDecision = (decision) => logged.push(JSON.stringify([decision, decision.explain()]));
    const auth = framework.authorize({ policy: POLICY, objects: { doc: () => DOC }, onDecision });
    const { app, router, errors } = framework.create(auth);
    router.post("/docs/:id", auth.guard("doc.write"), framework.handler());
    const url = await framework.listen(app);
    const tally = new Tally();

    const check = async ({ authorization, others, securityTokens }) => {
      const headers = [...authorization.map((value) => `Authorization: ${value}`), ...others];
      const { status, text, body } = await send(url, headers, JSON.stringify({ securityTokens }));
      tally.add(status);
      expect(errors).toEqual([]);
      expectNoToken(text + logged.splice(0).join(), [ann, limit]);
      if (status === 200) {
        // The last character of a signature has bits to spare, so it may differ.
        expect(authorization).toEqual([expect.stringContaining(ann.slice(0, -1))]);
        expect(
          [others, securityTokens]
            .flat(2)
            .filter((one) => typeof one === "string")
            .join(),
        ).toContain(limit.slice(0, -1));
      } else {
        expect(text).toMatch(/^content-type: application\/problem\+json/im);
        expect(CODES[status]).toContain(JSON.parse(body).code);
      }
    };
    await fc.assert(fc.asyncProperty(requests, check), runs(400));
    tally.expectOften(200, 400, 401, 403);
  },
  PATIENCE,
);
