// The ways of guarding `GET /docs/:id`. Each is set up as its libraries' manuals advise.
import { createPublicKey, type JsonWebKey } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { AUDIENCE, ISSUER, policyOf, ROLES, usersOf } from "./workload.ts";

export interface Setting {
  framework: string;
  /** That of the identity tokens. */
  algorithm: "RS256" | "ES256";
  /** The issuers' public keys. */
  keys: Record<"RS256" | "ES256" | "hr", JsonWebKey>;
  /** The URL of the folder with speaksfor's build. */
  build: string;
}

type Headers = { authorization?: string; cookie?: string };
type Row = { id: string; org: string };

/** One of three forms: speaksfor's options; a library's own middleware and `allows`; or `authenticate` and `allows`. */
export interface Stack<User = unknown> {
  options?: object;
  middleware?: unknown;
  /** Gives the user, or a promise of it. It fails for bad credentials. */
  authenticate?(headers: Headers): User | Promise<User>;
  allows?(user: User, row: Row): boolean;
}

const users = usersOf(100_000);
const bySubject = users.map((user) => ({ ...user, id: user.sub }));
const rows = new Map(users.map(({ sub, holds }) => [sub, { id: sub, org: holds[0].org, title: "A document" }]));
export const find = (id: string): Row | undefined => rows.get(id);

const sessions = new Map(users.map(({ sub, id }) => [`sid=${sub}`, id]));
const memberships = new Map(users.map(({ id, holds }) => [id, holds]));
/** Stands for the app's query, which ends in a later turn of the event loop. Each stack makes new rows from the answer. */
const queryRoles = (id: string) => nextTurn(memberships.get(id) ?? []);

const checks = (algorithm: string) => ({ issuer: ISSUER, audience: AUDIENCE, algorithms: [algorithm] });

async function byCasl(): Promise<Stack<{ sub: string }>["allows"]> {
  const abilities = (await import("./engines.ts")).abilitiesOf(bySubject);
  return ({ sub }, row) => abilities.get(sub)?.can("p0", row) === true;
}

/** It takes only PEM text, and makes a key object of it once. */
async function byFastJwt({ keys, algorithm }: Setting, cache: number | false): Promise<Stack> {
  const verify = (await import("fast-jwt")).createVerifier({
    key: createPublicKey({ key: keys[algorithm], format: "jwk" }).export({ type: "spki", format: "pem" }),
    algorithms: [algorithm],
    allowedIss: ISSUER,
    allowedAud: AUDIENCE,
    cache,
  });
  return { authenticate: ({ authorization = "" }) => verify(authorization.slice(7)), allows: await byCasl() };
}

export const STACKS: Record<string, (setting: Setting) => Promise<Stack>> = {
  bare: async () => ({}),
  untouched: async () => ({}),
  /** What the framework itself charges for one middleware on the app and one on the route. */
  empty: async () => ({ authenticate: () => true, allows: () => true }),

  async speaksfor({ keys, algorithm }) {
    const issuer = (iss: string, key: object) => ({ issuer: iss, namespace: "corp", keys: { keys: [key] } });
    const policy = policyOf(users, {
      audience: AUDIENCE,
      issuers: { login: issuer(ISSUER, keys[algorithm]), hr: issuer("https://hr.example", keys.hr) },
      attributes: { limit: "number" },
      trust: [
        { issuer: "login", attributes: ["identity"] },
        { issuer: "hr", attributes: ["limit"], delegate: 1 },
      ],
      // Allowed by the delegate's claim alone, so that a 200 shows that the chain was followed.
      grants: [{ to: ["authenticated"], permissions: ["p0"], type: "doc", when: "principal.limit >= 500" }],
    });
    return { options: { policy, objects: { doc: find } } };
  },

  "fast-jwt": (setting) => byFastJwt(setting, 10_000),
  "fast-jwt-uncached": (setting) => byFastJwt(setting, false),
  /** With speaksfor's wait for the end of the turn, which speeds up the framework's own work too. */
  async "fast-jwt-batched"(setting) {
    const { authenticate, allows } = await byFastJwt(setting, false);
    let turn: Promise<void> | undefined;
    const endOfTurn = () => (turn ??= nextTurn().then(() => (turn = undefined)));
    return { authenticate: (headers) => endOfTurn().then(() => authenticate(headers)), allows };
  },

  async jose({ keys, algorithm }) {
    const { importJWK, jwtVerify } = await import("jose");
    const [key, options] = [await importJWK(keys[algorithm], algorithm), checks(algorithm)];
    return {
      authenticate: async ({ authorization = "" }) => (await jwtVerify(authorization.slice(7), key, options)).payload,
      allows: await byCasl(),
    };
  },

  async jsonwebtoken({ framework, keys, algorithm }) {
    const create = framework === "koa" ? (await import("koa-jwt")).default : (await import("express-jwt")).expressjwt;
    const enforcer = await (await import("./engines.ts")).enforcerOf(bySubject);
    return {
      middleware: create({ secret: createPublicKey({ key: keys[algorithm], format: "jwk" }), ...checks(algorithm) }),
      allows: ({ sub }, row) => enforcer.enforceSync(sub, row.org, "p0"),
    };
  },

  "speaksfor-session": async () => ({
    options: {
      policy: policyOf([]),
      objects: { doc: find },
      identify({ headers }) {
        const id = sessions.get(headers.cookie);
        return id && { id };
      },
      directory: async ({ id }) => ({
        assignments: (await queryRoles(id)).map(({ role, org }) => ({ role, type: "doc", scope: [org] })),
      }),
    },
  }),

  async "casl-session"() {
    const { createMongoAbility } = await import("@casl/ability");
    const options = { detectSubjectType: () => "doc" };
    const toRule = ({ role, org }) => ({ action: ROLES[role], subject: "doc", conditions: { org } });
    return {
      async authenticate({ cookie = "" }) {
        const id = sessions.get(cookie);
        if (id === undefined) throw new Error("No session");
        return createMongoAbility((await queryRoles(id)).map(toRule), options);
      },
      allows: (ability, row) => ability.can("p0", row),
    };
  },
};
