// RFC 8705 over real TLS.
import { once } from "node:events";
import { createServer, request } from "node:https";
import { Readable } from "node:stream";
import { selfSigned } from "../http/certificate.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { API, reserve, SECRET, servicePolicy, startService, startSts } from "./support.ts";

const [host, own, other] = ["host", "own", "other"].map(selfSigned);

const servers = [];
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections();
});
async function listenTls(listener) {
  // A binding needs no certificate authority: the handshake proves that the client has the key.
  const server = createServer({ ...host, requestCert: true, rejectUnauthorized: false }, listener);
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `https://127.0.0.1:${server.address().port}`;
}

const fetchWith =
  (certificate) =>
  async (url, { method, headers, body, signal }) => {
    const options = { ...certificate, ca: host.cert, agent: false, method, signal };
    const sent = request(url, { ...options, headers: Object.fromEntries(headers ?? []) }).end(body);
    const [response] = await once(sent, "response");
    return new Response(Readable.toWeb(response), { status: response.statusCode });
  };

describe.each(latestFrameworks)("$name", (framework) => {
  let sts;
  let service;
  beforeAll(async () => {
    const clients = { agent: { secret: SECRET, binding: "certificate" }, helper: { secret: SECRET } };
    sts = await startSts(framework, { server: await reserve(listenTls), routes: { clients } });
    const issuers = { corp: { issuer: sts.issuer, keys: await sts.sts.jwks() } };
    service = await startService(framework, { policy: servicePolicy(sts.issuer, { issuers }) }, listenTls);
  });
  const holding = (certificate, id = "agent") => sts.client(id, { fetch: fetchWith(certificate) });
  const statuses = (token) =>
    Promise.all([own, other, {}].map(async (each) => (await holding(each).fetch(service.url, { token })).status));

  test("a client's own token serves only with its certificate", async () => {
    expect(await statuses(await holding(own).token({ audience: API }))).toEqual([200, 401, 401]);
    await expect(holding({}).token({ audience: API })).rejects.toThrow("must present a TLS certificate");
  });

  test("a certificate binds nothing for a client that is not set up for it", async () => {
    expect(await statuses(await holding(own, "helper").token({ audience: API }))).toEqual([200, 200, 200]);
  });

  test("a bound token is exchanged only with its certificate, and stays bound", async () => {
    const boundTo = { certificate: own.cert };
    const subjectToken = await sts.sts.identityToken({ subject: "alice", audience: [API, sts.issuer], boundTo });
    const exchange = (certificate) => holding(certificate, "helper").exchange({ subjectToken, audience: API });
    expect(await statuses(subjectToken)).toEqual([200, 401, 401]);
    expect(await statuses(await exchange(own))).toEqual([200, 401, 401]);
    for (const certificate of [other, {}]) await expect(exchange(certificate)).rejects.toThrow("no proof");
  });
});
