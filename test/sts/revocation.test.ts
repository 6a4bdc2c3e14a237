import { createHash } from "node:crypto";
import { decodeJwt, SignJWT } from "jose";
import { createMonitor } from "speaksfor";
import { openDirectory } from "speaksfor/sql";
import { databases } from "../support/databases.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { API, jwkPair, servicePolicy, startService, startSts } from "./support.ts";

const [framework] = latestFrameworks;

test("revoking a token revokes all that were exchanged from it, and no others", async () => {
  const scratch = await databases.find(({ name }) => name === "sqlite").create();
  const directory = await openDirectory(scratch.url);
  try {
    const { sts, issuer, client } = await startSts(framework);
    const service = await startService(framework, { policy: servicePolicy(issuer), directory });
    const audience = [API, issuer];
    const login = () => sts.identityToken({ subject: "alice", audience });
    const exchange = async (subjectToken) => (await client().exchange({ subjectToken, audience })).token;
    const parent = await login();
    const child = await exchange(parent);
    const tokens = [child, await exchange(child), await exchange(await login())];
    const statuses = () => Promise.all(tokens.map((token) => service.status(token)));

    expect(await statuses()).toEqual([200, 200, 200]);
    await directory.revoke({ iss: issuer, jti: decodeJwt(parent).jti });
    expect(await statuses()).toEqual([401, 401, 200]);
  } finally {
    await directory.close();
    await scratch.drop();
  }
});

test("a DPoP proof is good once across services that share a directory", async () => {
  const scratch = await databases.at(-1).create();
  const directories = [await openDirectory(scratch.url), await openDirectory(scratch.url)];
  try {
    const { issuer, client } = await startSts(framework);
    const monitors = directories.map(({ replay }) =>
      createMonitor({ policy: servicePolicy(issuer), dpop: { replay } }),
    );
    const { privateKey, privateJwk, publicJwk } = await jwkPair();
    const { token } = await client("agent", { dpopKey: privateJwk }).token({ audience: API });
    const url = `${API}/docs`;
    const proof = await new SignJWT({
      htm: "GET",
      htu: url,
      ath: createHash("sha256").update(token).digest("base64url"),
    })
      .setJti("once")
      .setIssuedAt()
      .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk: publicJwk })
      .sign(privateKey);
    const credentials = { identity: token, dpop: { proof, method: "GET", url } };
    expect((await monitors[0].caller(credentials)).id).toBe("corp/client:agent");
    await expect(monitors[1].caller(credentials)).rejects.toMatchObject({ code: "invalid_dpop_proof" });
  } finally {
    await Promise.all(directories.map((directory) => directory.close()));
    await scratch.drop();
  }
});
