import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createRemoteJWKSet, decodeProtectedHeader, jwtVerify } from "jose";
import { fileKeyStore } from "speaksfor/sts";
import { latestFrameworks } from "../support/frameworks.ts";
import { API, servicePolicy, startService, startSts } from "./support.ts";

const folder = await mkdtemp(join(tmpdir(), "speaksfor-sts-"));
afterAll(() => rm(folder, { recursive: true }));
const alice = { subject: "alice", audience: API, lifetimeSeconds: 3600 };

describe.each(latestFrameworks)("$name", (framework) => {
  test("tokens outlast a restart and a rotation, and none is refused on the way", async () => {
    let ahead = 0;
    const clock = () => Date.now() + ahead;
    const options = () => ({ keyStore: fileKeyStore(join(folder, framework.kind, "keys.json")), clock });
    const before = await startSts(framework, { options: options() });
    const old = await before.sts.identityToken(alice);

    const { sts, issuer } = await startSts(framework, { options: options(), server: before.server });
    const service = await startService(framework, { policy: servicePolicy(issuer), clock });
    // jose's verifier, told never to look again for an unknown key.
    const remote = createRemoteJWKSet(new URL(`${issuer}/.well-known/jwks.json`), { cooldownDuration: 1e9 });
    expect(await service.status(old)).toBe(200);

    await sts.rotate();
    await remote.reload();
    const kids = new Set();
    for (ahead = 0; ahead < 1_800_000; ahead += 200_000) {
      const token = await sts.identityToken(alice);
      kids.add(decodeProtectedHeader(token).kid);
      expect([await service.status(token), await service.status(old)]).toEqual([200, 200]);
      await jwtVerify(token, remote);
    }
    expect(kids.size).toBe(2);

    await sts.rotate({ compromised: true });
    expect([await service.status(await sts.identityToken(alice)), await service.status(old)]).toEqual([200, 401]);
  });
});
