// The keys and the files of requests for the HTTP benchmark.
import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { SignJWT } from "jose";
import { AUDIENCE, ISSUER, type User, usersOf } from "./workload.ts";

export interface Traffic {
  file: string;
  lines: string[];
}

function issuerOf(iss: string): { jwk: object; sign(claims: object): Promise<string> } {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return {
    jwk: { ...publicKey.export({ format: "jwk" }), kid: "k1", alg: "RS256" },
    sign: (claims) =>
      new SignJWT({ iss, aud: AUDIENCE, ...claims })
        .setProtectedHeader({ alg: "RS256", kid: "k1" })
        .setIssuedAt()
        .setExpirationTime("2h")
        .sign(privateKey),
  };
}

/** `fresh` is how many tokens to sign for the stacks that never see one twice. */
export async function writeTraffic(
  folder: string,
  fresh: number,
): Promise<{ keysFile: string; traffic: Record<"cached" | "new" | "delegated", Traffic> }> {
  const [login, hr, east] = [ISSUER, "https://hr.example", "https://east.example"].map(issuerOf);
  const keysFile = join(folder, "keys.json");
  writeFileSync(keysFile, JSON.stringify({ login: login.jwk, hr: hr.jwk }));
  const users = usersOf(100_000);
  const write = async (
    name: string,
    count: number,
    line: (user: User, index: number) => Promise<string>,
  ): Promise<Traffic> => {
    const lines = await Promise.all(
      Array.from({ length: count }, (_, index) => line(users[index % users.length], index)),
    );
    writeFileSync(join(folder, name), lines.join("\n"));
    return { file: join(folder, name), lines };
  };
  const own = async ({ sub }: User, index: number): Promise<string> =>
    `/docs/${sub} ${await login.sign({ sub, jti: `${index}` })}`;
  const link = await hr.sign({
    speaksfor: { trust: [{ issuer: "https://east.example", keys: { keys: [east.jwk] }, attributes: ["limit"] }] },
  });
  // Another user's document, which only the delegated claim opens.
  const delegated = async ({ sub }: User, index: number): Promise<string> =>
    `/docs/u${index + 1} ${await login.sign({ sub })} ${link}, ${await east.sign({ sub, limit: 500 })}`;
  const traffic = {
    cached: await write("cached", 1000, own),
    new: await write("new", fresh, own),
    delegated: await write("delegated", 1000, delegated),
  };
  return { keysFile, traffic };
}
