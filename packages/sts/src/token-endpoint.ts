// The token endpoint: who the client is, what it has proved, and whether the policy lets it have the token.

import { clockTolerance, principalName, SpeaksforError } from "@speaksfor/core";
import type { Call, Reply } from "@speaksfor/http";
import type { Caller } from "@speaksfor/monitor";
import type { Runtime } from "@speaksfor/monitor/runtime";
import { createDpopCheck, type DpopOptions } from "@speaksfor/tokens";
import { type Claims, certificateThumbprint, scopeClaim } from "./claims.ts";
import type { Authenticate } from "./client-authentication.ts";
import { type Attempt, serveClient } from "./client-endpoint.ts";
import { subjectOfClient } from "./clients.ts";
import { exchange, type Proved } from "./exchange.ts";
import * as oauth from "./oauth.ts";
import { badRequest, type Form, OauthError } from "./oauth.ts";
import type { Sign, Terms } from "./signer.ts";
import type { StsClient } from "./types.ts";

const MOST_AUDIENCES = 16;

export interface TokenEndpointOptions {
  issuer: string;
  /** As published, which is what a DPoP proof names, whatever a proxy has made of the URL. */
  url: string;
  namespace: string;
  disclose: readonly string[] | undefined;
  authenticate: Authenticate;
  dpop: DpopOptions | undefined;
  sign: Sign;
  runtime: Runtime;
}

function readAudiences(form: Form): string[] {
  const audiences = [...new Set([...form.all("audience"), ...form.all("resource")])];
  if (audiences.length > 0 && audiences.length <= MOST_AUDIENCES) return audiences;
  const description = `audience or resource must name from 1 to ${MOST_AUDIENCES} services`;
  throw new OauthError("invalid_target", description, { code: "invalid_request" });
}

/** It can only shorten the token's life. */
function readLifetime(form: Form): number | undefined {
  const seconds = form.one("expires_in");
  if (seconds === undefined) return undefined;
  if (/^[1-9]\d{0,14}$/.test(seconds)) return Number(seconds);
  throw badRequest("expires_in must be a whole number of seconds, at least 1");
}

function checkAllowed(
  runtime: Runtime,
  client: Caller,
  attempt: Attempt,
  audiences: readonly string[],
  subject: string,
): void {
  const { operation } = attempt;
  const denied = audiences.find((id) => !client.can(operation, { id, subject }));
  const object = { id: denied ?? audiences[0], subject };
  attempt.judged = { caller: client, object };
  attempt.explain = () => client.explain(operation, object);
  if (denied === undefined) return;
  if (runtime.inspect(client).incomplete)
    throw new OauthError("temporarily_unavailable", "an issuer could not be reached");
  throw new OauthError("invalid_target", `the policy does not allow this client ${operation} for that audience`, {
    reason: `the STS's policy must grant ${operation} on ${denied} to ${client.id}, and not forbid it`,
  });
}

/** A certificate binds only on request: the one on the socket may be a proxy's. */
function chooseBinding({ binding }: StsClient, proved: Proved, parent: Proved | undefined): Proved | undefined {
  if (binding === "dpop" && !proved.jkt) throw new OauthError("invalid_dpop_proof", "this client must send a proof");
  if (binding === "certificate" && !proved["x5t#S256"]) throw badRequest("this client must present a TLS certificate");
  const cnf = {
    ...(proved.jkt && { jkt: proved.jkt }),
    ...(binding === "certificate" && { "x5t#S256": proved["x5t#S256"] }),
    ...parent,
  };
  return Object.keys(cnf).length > 0 ? cnf : undefined;
}

export function tokenEndpoint(options: TokenEndpointOptions): (call: Call) => Promise<Reply> {
  const { issuer, url, namespace, disclose, authenticate, sign, runtime } = options;
  const checkProof = createDpopCheck({
    dpop: options.dpop,
    clock: runtime.clock,
    timeoutMs: runtime.timeoutMs,
    clockTolerance: () => clockTolerance(runtime.policy()),
  });

  async function provedKeys({ headers, view }: Call): Promise<Proved> {
    const certificate = view.certificate();
    // Two DPoP headers arrive joined by a comma, which is no proof.
    const proof = headers.dpop === undefined ? undefined : String(headers.dpop);
    return {
      jkt: proof === undefined ? undefined : await checkProof({ proof, method: "POST", url }),
      "x5t#S256": certificate && certificateThumbprint(certificate),
    };
  }

  async function issue(claims: Claims, terms: Terms, attempt: Attempt): Promise<Claims> {
    const { token, jti, expiresIn } = await sign("identity", claims, terms).catch((error: unknown) => {
      throw error instanceof SpeaksforError && error.code === "invalid_argument" ? badRequest(error.message) : error;
    });
    attempt.tokenId = jti;
    const type = (claims.cnf as Proved | undefined)?.jkt ? "DPoP" : "Bearer";
    return { access_token: token, token_type: type, expires_in: expiresIn, scope: claims.scope };
  }

  async function answer(call: Call, attempt: Attempt): Promise<Claims> {
    const form = oauth.readForm(call.body);
    if (form.all("grant_type").includes(oauth.TOKEN_EXCHANGE)) attempt.operation = "token.exchange";
    const client = await authenticate(call, form, attempt);
    const sub = subjectOfClient(client.id);
    const clientName = principalName(namespace, sub);
    attempt.caller = clientName;
    const grant = form.one("grant_type");
    if (grant === undefined) throw badRequest("grant_type is missing");
    if (grant !== "client_credentials" && grant !== oauth.TOKEN_EXCHANGE)
      throw new OauthError("unsupported_grant_type", "grant_type must be client_credentials or token exchange");
    const audiences = readAudiences(form);
    attempt.objectId = audiences.join(" ");
    const atMostSeconds = readLifetime(form);
    const proved = await provedKeys(call);
    const caller = await runtime.resolve({ principal: { id: clientName } });
    const common = { aud: audiences.length === 1 ? audiences[0] : audiences, client_id: client.id };

    if (grant === "client_credentials") {
      // To ignore it would give a wider token than was asked for.
      if (form.one("restrict") !== undefined) throw badRequest("restrict is for token exchange");
      checkAllowed(runtime, caller, attempt, audiences, clientName);
      const scope = scopeClaim(oauth.narrowScopes(form, client.oauthScopes ?? [], "the client's oauthScopes"));
      return issue(
        { ...common, sub, scope, cnf: chooseBinding(client, proved, undefined) },
        { atMostSeconds },
        attempt,
      );
    }
    const asking = { clientId: client.id, clientAudiences: [client.audience ?? []].flat(), proved, form };
    const child = await exchange({ runtime, issuer, namespace, disclose, ...asking }, attempt);
    checkAllowed(runtime, caller, attempt, audiences, child.subject);
    const claims = { ...child.claims, ...common, cnf: chooseBinding(client, proved, child.binding) };
    const type = form.one("requested_token_type") ?? oauth.ACCESS_TOKEN;
    return { ...(await issue(claims, { notAfter: child.notAfter, atMostSeconds }, attempt)), issued_token_type: type };
  }

  return serveClient(runtime, "token.issue", answer);
}
