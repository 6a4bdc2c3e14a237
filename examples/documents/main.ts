// Serves the workspace on loopback.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { createApp } from "./app.ts";
import { openDatabase } from "./database.ts";
import { seed } from "./seed.ts";

const db = await openDatabase();
await seed(db);
const server = (await createApp(db)).listen(Number(process.env.PORT || 3000), "127.0.0.1");
await once(server, "listening");
console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}`);
