// Serves the document demo on loopback, and prints tokens for its sample people.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { loadPolicy } from "speaksfor";
import { createSts, memoryKeyStore } from "speaksfor/sts";
import { createApp } from "./app.ts";
import { openDatabase } from "./database.ts";
import { seed } from "./seed.ts";

// The login server does not exist, so the demo signs its tokens and hands the policy its public keys.
const login = await createSts({ issuer: "https://login.documents.example", keyStore: memoryKeyStore() });
const policy = await loadPolicy(new URL("policy.yaml", import.meta.url));
const issuers = { login: { issuer: login.issuer, keys: await login.jwks() } };

const db = openDatabase();
const { app, directory } = await createApp({ ...policy, issuers }, db);
await seed(db, directory);

const server = app.listen(Number(process.env.PORT || 3000), "127.0.0.1");
await once(server, "listening");

console.log("# Paste these into another shell, then try the lines in examples/documents/README.md.");
for (const subject of ["ann", "bob", "dave"]) {
  const token = await login.identityToken({ subject, audience: "https://documents.example", lifetimeSeconds: 43_200 });
  console.log(`${subject.toUpperCase()}="Authorization: Bearer ${token}"`);
}
console.log(`URL=http://127.0.0.1:${(server.address() as AddressInfo).port}`);
