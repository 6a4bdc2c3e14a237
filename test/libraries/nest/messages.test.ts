// Gateways and microservices, whose messages no guard can judge.
import { once } from "node:events";
import { Controller, Get, Inject } from "@nestjs/common";
import { ExternalContextCreator } from "@nestjs/core";
import { ClientProxyFactory, EventPattern, MessagePattern, Payload, Transport } from "@nestjs/microservices";
import { WsAdapter } from "@nestjs/platform-ws";
import { MessageBody, SubscribeMessage, WebSocketGateway } from "@nestjs/websockets";
import { firstValueFrom } from "rxjs";
import { Guard, Monitor, Public, SpeaksforModule } from "speaksfor/nest";
import { WebSocket } from "ws";
import { bob, eve, objects, policy } from "../../http/fixture.ts";
import { createApp, decorate } from "./app.ts";

const create = (metadata) =>
  createApp("express", { imports: [SpeaksforModule.forRoot({ policy, objects, onEvent() {} })], ...metadata });

/** `read` does what the manual says. */
function define(ofClass, methods) {
  class Docs {
    constructor(readonly monitor) {}
    async read({ token, id }) {
      const caller = await this.monitor.caller({ identity: token });
      return caller.authorize("doc.read", { id }).then(
        ({ org }) => org,
        ({ code }) => code,
      );
    }
    route() {}
  }
  Inject(Monitor)(Docs, undefined, 0);
  return decorate(Docs, ofClass, methods);
}

test.each([
  ["a gateway's", "providers", WebSocketGateway, SubscribeMessage],
  ["a message's", "controllers", Controller, MessagePattern],
  ["an event's", "controllers", Controller, EventPattern],
])("%s handler that is not public stops the app before it can serve", async (_name, list, OfClass, OfMethod) => {
  for (const [ofClass, ofMethod] of [
    [[], []],
    [[], [Guard("doc.read")]],
    [[Guard("doc.read")], []],
    [[Public()], [Guard("doc.read")]],
  ]) {
    const type = define([OfClass(), ...ofClass], { read: [OfMethod("read"), ...ofMethod] });
    await expect(create({ [list]: [type] })).rejects.toThrow(/Docs.read .*@Public\(\).*caller.authorize/);
  }
});

test("so does a gateway that a factory makes", async () => {
  const Docs = define([WebSocketGateway()], { read: [SubscribeMessage("read")] });
  const app = await create({ providers: [{ provide: Docs, useFactory: () => new Docs() }] });
  await expect(app.useWebSocketAdapter(new WsAdapter(app)).init()).rejects.toThrow("Docs.read");
  await app.close();
});

test("a public gateway authorizes each message itself", async () => {
  const gateway = define([WebSocketGateway(), Public()], { read: [SubscribeMessage("read"), [MessageBody()]] });
  const app = await create({ providers: [gateway] });
  await app.useWebSocketAdapter(new WsAdapter(app)).listen(0, "127.0.0.1");
  const socket = new WebSocket((await app.getUrl()).replace("http", "ws"));
  try {
    await once(socket, "open");
    const ask = async (token) => {
      socket.send(JSON.stringify({ event: "read", data: { token, id: "plan" } }));
      return JSON.parse((await once(socket, "message"))[0]);
    };
    expect([await ask(bob), await ask(eve)]).toEqual(["acme", "forbidden"]);
  } finally {
    socket.close();
    await app.close();
  }
});

test.each([true, false])(
  "so does a guarded class's public handler (inheritAppConfig: %s)",
  async (inheritAppConfig) => {
    const methods = { read: [MessagePattern("read"), Public(), [Payload()]], route: [Get(":id")] };
    const app = await create({ controllers: [define([Controller(), Guard("doc.read")], methods)] });
    const at = (port) => ({ transport: Transport.TCP, options: { host: "127.0.0.1", port } });
    const service = app.connectMicroservice(at(0), { inheritAppConfig });
    await (await app.init()).startAllMicroservices();
    const client = ClientProxyFactory.create(at(service.unwrap().address().port));
    try {
      const ask = (token) => firstValueFrom(client.send("read", { token, id: "plan" }));
      expect([await ask(bob), await ask(eve)]).toEqual(["acme", "forbidden"]);
    } finally {
      await client.close();
      await app.close();
    }
  },
);

test("another library's kind of context is refused, unless its handler is public", async () => {
  const Docs = define([], { read: [Public()] });
  const app = await (await create({ providers: [Docs] })).init();
  const docs = app.get(Docs);
  const rest = [undefined, undefined, undefined, undefined, undefined, "queue"];
  const call = (name) => app.get(ExternalContextCreator).create(docs, docs[name], name, ...rest);
  expect(await call("read")({ token: bob, id: "plan" })).toBe("acme");
  await expect(call("route")()).rejects.toThrow('Docs.route: no guard can judge a "queue" context');
});
