// The keys and the requests for the HTTP benchmark.
import { generateKeyPairSync } from "node:crypto";
import { SignJWT } from "jose";
import { AUDIENCE, ISSUER, usersOf } from "./workload.ts";

/** A path, and then headers as `Name: value`. */
export type Request = [path: string, ...headers: string[]];

export interface Traffic {
  algorithm: "RS256" | "ES256";
  /** No server may be sent one of its requests twice. */
  isFresh: boolean;
  /** The requests of a round: from the `start`th on if they are fresh, and else all that go in rotation. */
  take(start: number, count: number): Promise<Request[]>;
}

const IN_ROTATION = 1000;

function issuerOf(iss: string, alg: Traffic["algorithm"]): { jwk: object; sign(claims: object): Promise<string> } {
  const encoding = { publicKeyEncoding: { format: "jwk" }, privateKeyEncoding: { format: "jwk" } };
  const { publicKey, privateKey } =
    alg === "RS256"
      ? generateKeyPairSync("rsa", { modulusLength: 2048, ...encoding })
      : generateKeyPairSync("ec", { namedCurve: "P-256", ...encoding });
  return {
    jwk: { ...publicKey, kid: "k1", alg },
    sign: (claims) =>
      new SignJWT({ iss, aud: AUDIENCE, ...claims })
        .setProtectedHeader({ alg, kid: "k1" })
        .setIssuedAt()
        .setExpirationTime("2h")
        .sign(privateKey),
  };
}

const users = usersOf(100_000);
const logins = { RS256: issuerOf(ISSUER, "RS256"), ES256: issuerOf(ISSUER, "ES256") };
const hr = issuerOf("https://hr.example", "RS256");
const east = issuerOf("https://east.example", "RS256");
const link = await hr.sign({
  speaksfor: { trust: [{ issuer: "https://east.example", keys: { keys: [east.jwk] }, attributes: ["limit"] }] },
});

export const KEYS: object = { RS256: logins.RS256.jwk, ES256: logins.ES256.jwk, hr: hr.jwk };

type Make = (sub: string, index: number, authorization: () => Promise<string>) => Promise<Request>;

/** Requests are made when a server first needs them, between rounds, and every server is sent the same ones. */
function trafficOf(algorithm: Traffic["algorithm"], isFresh: boolean, make: Make): Traffic {
  const made: Promise<Request>[] = [];
  return {
    algorithm,
    isFresh,
    take(start, count) {
      const [from, to] = this.isFresh ? [start, start + count] : [0, IN_ROTATION];
      for (let index = made.length; index < to; index++) {
        const { sub } = users[index % users.length];
        const authorization = async () =>
          `Authorization: Bearer ${await logins[algorithm].sign({ sub, jti: `${index}` })}`;
        made.push(make(sub, index, authorization));
      }
      return Promise.all(made.slice(from, to));
    },
  };
}

const ownDocument: Make = async (sub, _index, authorization) => [`/docs/${sub}`, await authorization()];

export const TRAFFIC: Record<string, Traffic> = {
  cached: trafficOf("RS256", false, ownDocument),
  rs256: trafficOf("RS256", true, ownDocument),
  es256: trafficOf("ES256", true, ownDocument),
  session: trafficOf("RS256", false, async (sub) => [`/docs/${sub}`, `Cookie: sid=${sub}`]),
  // Another user's document, which only the delegated claim opens.
  delegated: trafficOf("RS256", false, async (sub, index, authorization) => [
    `/docs/u${index + 1}`,
    await authorization(),
    `Security-Token: ${link}, ${await east.sign({ sub, limit: 500 })}`,
  ]),
};
