// The JSON or form body of a call to an endpoint, for apps that have no body parser, and that of a signed request.
import type { IncomingMessage } from "node:http";
import { SpeaksforError } from "@speaksfor/core";

const MOST_BYTES = 1024 * 1024;

const malformed = (message: string): SpeaksforError => new SpeaksforError("invalid_request", message);

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message quotes the body, which may hold a token.
    throw malformed("The body is not valid JSON.");
  }
}

function parseForm(text: string): unknown {
  const fields = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(text)) {
    if (!fields.get(name)?.push(value)) fields.set(name, [value]);
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length === 1 ? values[0] : values]));
}

function parserFor(contentType = ""): ((text: string) => unknown) | undefined {
  if (/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(contentType)) return parseJson;
  return /^application\/x-www-form-urlencoded\s*(;|$)/i.test(contentType) ? parseForm : undefined;
}

function readBytes(raw: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): void => reject(malformed(`The body is larger than ${MOST_BYTES} bytes.`));
    const cutShort = (): void => reject(malformed("The body was cut short."));
    if (Number(raw.headers["content-length"]) > MOST_BYTES) return tooLarge();
    if (raw.destroyed) return cutShort();
    const chunks: Buffer[] = [];
    let size = 0;
    // The rest of a large body is read and dropped: to destroy the stream would lose the answer too.
    raw.on("data", (chunk: Buffer | string) => {
      if (size > MOST_BYTES) return;
      size += Buffer.byteLength(chunk);
      if (size > MOST_BYTES) tooLarge();
      else chunks.push(Buffer.from(chunk));
    });
    raw.on("end", () => resolve(Buffer.concat(chunks)));
    raw.on("error", cutShort).on("close", () => raw.readableEnded || cutShort());
    raw.resume();
  });
}

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw malformed("The body is not UTF-8.");
  }
}

/** The body as it came. Undefined when a parser has read it and kept something else. */
export async function exactBytes(raw: IncomingMessage, parsed: unknown): Promise<Uint8Array | undefined> {
  if (!raw.readableEnded && !raw.readableDidRead) return readBytes(raw);
  if (!raw.readableDidRead) return new Uint8Array();
  return typeof parsed === "string" || Buffer.isBuffer(parsed) ? Buffer.from(parsed) : undefined;
}

/** JSON and forms are parsed, and anything else stays a `Buffer`. */
export function contentOf(bytes: Uint8Array, contentType: string | undefined): unknown {
  if (bytes.length === 0) return undefined;
  const parse = parserFor(contentType);
  return parse ? parse(decode(bytes)) : bytes;
}

/** Parsers leave `{}` for a type that they skip, so it is the stream that tells whether one has run. */
export async function readBody(raw: IncomingMessage, parsed: unknown): Promise<unknown> {
  const parse = parserFor(raw.headers["content-type"]);
  if (!parse) return undefined;
  let body = parsed;
  if (!raw.readableEnded && !raw.readableDidRead) {
    const encoding = raw.headers["content-encoding"]?.toLowerCase() ?? "identity";
    if (encoding !== "identity") throw malformed("The body must not be compressed.");
    body = await readBytes(raw);
  }
  if (ArrayBuffer.isView(body)) body = decode(body as Uint8Array);
  if (typeof body !== "string") return body;
  return body === "" ? undefined : parse(body);
}
