import { decodeJwt } from "jose";
import { openDirectory } from "speaksfor/sql";
import { databases } from "../support/databases.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { API, servicePolicy, startService, startSts } from "./support.ts";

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
