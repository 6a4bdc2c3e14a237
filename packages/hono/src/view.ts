// The view of a Fetch request. It reads a copy of the body, so that the handler can read the body in any way.
import { SpeaksforError } from "@speaksfor/core";
import type { Access, RequestView, RouteReport } from "@speaksfor/http";
import { MESSAGE } from "@speaksfor/tokens";
import type { Context } from "hono";

/** What the app's callbacks are given. With `headers`, one callback serves every framework. */
export type CallbackContext = Context & { headers: RequestView["headers"] };

type Holding = Parameters<RequestView["holdResponse"]>;
type HeldResponse = ReturnType<Holding[1]>;

/** Reads only the headers that are asked for. */
const BY_NAME: ProxyHandler<Headers> = {
  get: (headers, name) => (typeof name === "string" ? (headers.get(name) ?? undefined) : undefined),
  has: (headers, name) => typeof name === "string" && headers.has(name),
  ownKeys: (headers) => [...new Set(headers.keys())],
  getOwnPropertyDescriptor: (headers, name) =>
    typeof name === "string" && headers.has(name)
      ? { value: headers.get(name), enumerable: true, configurable: true }
      : undefined,
};

const malformed = (message: string): SpeaksforError => new SpeaksforError("invalid_request", message);

/** Undefined when there are more than `mostBytes`. */
async function readStream(stream: ReadableStream<Uint8Array> | null, mostBytes: number): Promise<Buffer | undefined> {
  const reader = stream?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    size += part.value.length;
    // To cancel a copy settles only once the original is cancelled too.
    if (size > mostBytes) return void reader?.cancel().catch(() => {});
    chunks.push(part.value);
  }
  return Buffer.concat(chunks);
}

export class FetchView implements RequestView {
  readonly method: string;
  readonly headers: RequestView["headers"];
  readonly routes: () => RouteReport[];
  /** The body has been searched for tokens, or is being. */
  searched = false;
  /** One of our functions will call `release`. */
  sealing = false;
  private readonly c: Context;
  private parsed: unknown = undefined;
  private bytes: Promise<Uint8Array> | undefined = undefined;
  private holding: Holding | undefined = undefined;

  constructor(c: Context, routes: () => RouteReport[]) {
    this.c = c;
    this.routes = routes;
    this.method = c.req.method;
    this.headers = new Proxy(c.req.raw.headers, BY_NAME) as unknown as RequestView["headers"];
    (c as CallbackContext).headers = this.headers;
  }

  /** Fetch joins repeats with a comma, which a token never has. */
  isRepeated(name: string, value = String(this.headers[name])) {
    return value.includes(",") && /(^|,\s*)(bearer|dpop)(\s|,|$)/i.test(value);
  }

  target() {
    return this.c.req.url.slice(this.origin().length);
  }

  origin() {
    const { url } = this.c.req;
    return url.slice(0, url.indexOf("/", "https://".length));
  }

  params() {
    return this.c.req.param();
  }

  isTls() {
    return false;
  }

  certificate() {
    return undefined;
  }

  body() {
    return this.parsed;
  }

  bodyState() {
    return "unread" as const;
  }

  readBytes(mostBytes: number) {
    this.bytes ??= this.copyBody(mostBytes).then(
      (bytes) => bytes ?? Promise.reject(malformed(`The body is larger than ${mostBytes} bytes.`)),
      () => Promise.reject(malformed("The body was cut short.")),
    );
    return this.bytes;
  }

  private async copyBody(mostBytes: number): Promise<Buffer | undefined> {
    const { req } = this.c;
    if (Number(this.headers["content-length"]) > mostBytes) return undefined;
    // Hono keeps a body that earlier middleware has read.
    const copy = req.raw.bodyUsed ? new Response(await req.arrayBuffer()) : req.raw.clone();
    return readStream(copy.body, mostBytes);
  }

  setAccess(access: Access) {
    this.c.set("access", access);
  }

  setBody(body: unknown) {
    this.parsed = body;
  }

  setHeader(name: string, value: string | undefined) {
    if (value === undefined) this.c.req.raw.headers.delete(name);
    else this.c.req.raw.headers.set(name, value);
  }

  skipBodyParsers() {}

  setResponseHeader(name: string, value: string | string[]) {
    this.c.header(name, String(value));
  }

  holdResponse(...holding: Holding) {
    this.holding = holding;
  }

  /** Puts the sealed response in the place of the app's, if a guard has asked for that. */
  async release(): Promise<void> {
    const { c, holding } = this;
    if (!holding || !c.finalized) return;
    this.holding = undefined;
    const [seal, instead] = holding;
    const { res } = c;
    const write = async (): Promise<HeldResponse> => {
      const body = await readStream(res.body, MESSAGE.mostResponseBytes);
      const tooLarge = `A signed response may have ${MESSAGE.mostResponseBytes} bytes at most`;
      if (!body) throw new SpeaksforError("invalid_argument", tooLarge);
      const headers = { ...Object.fromEntries(res.headers), "set-cookie": res.headers.getSetCookie() };
      return seal({ status: res.status, headers, body });
    };
    const { status, headers, body } = await write().catch((error) => instead(error, {}));
    const pairs = Object.entries(headers).flatMap(([name, value]) =>
      [value ?? []].flat().map((one): [string, string] => [name, String(one)]),
    );
    // Otherwise Hono copies the old response's headers to the new one.
    c.res = undefined;
    c.res = new Response(body.length > 0 ? (body as Uint8Array<ArrayBuffer>) : null, { status, headers: pairs });
  }
}
