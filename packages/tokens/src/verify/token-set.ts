// The distinct tokens of a request, whether they came directly, nested in another or encrypted (C1).
import { type Limits, SpeaksforError, type Statement, type TokenReport } from "@speaksfor/core";
import { checkLimit, Fault } from "../faults.ts";
import { digest, type Json } from "../json.ts";
import { decodeJwt, type Jwt, listNestedTokens } from "../jwt.ts";
import { type Decrypt, isEncrypted } from "./decrypt.ts";

/** One token on its way through verification. */
export interface TokenEntry extends Pick<TokenReport, "id" | "kind"> {
  /** As it came. */
  text: string;
  jwt?: Jwt;
  /** Undefined while the token waits for a key. */
  outcome?: Statement | Fault;
}

const ID_LENGTH = 16;

export class TokenSet {
  readonly entries: TokenEntry[] = [];
  /** Made for the second token, since to look a text up is to read the whole of it. */
  #byText: Map<string, TokenEntry> | undefined;
  readonly #limits: Limits;
  readonly #kind: TokenEntry["kind"];
  /** Encrypted tokens that `open` has not yet seen. */
  readonly encrypted: TokenEntry[] = [];

  constructor(limits: Limits, kind: TokenEntry["kind"]) {
    this.#limits = limits;
    this.#kind = kind;
  }

  /** Adds a token and those nested in it. */
  add(text: string, kind = this.#kind): TokenEntry {
    if (typeof text !== "string") throw new SpeaksforError("invalid_request", "A token must be a string.");
    if (this.entries.length > 0) this.#byText ??= new Map(this.entries.map((entry) => [entry.text, entry]));
    const known = this.#byText?.get(text);
    if (known) return known;
    checkLimit(this.#limits, "tokenBytes", Buffer.byteLength(text), "bytes in a token");
    checkLimit(this.#limits, "tokens", this.entries.length + 1, "tokens in a request");
    const id = digest(text).slice(0, ID_LENGTH);
    const entry: TokenEntry = { id, kind, text, jwt: decodeJwt(text), outcome: undefined };
    this.entries.push(entry);
    this.#byText?.set(text, entry);
    if (entry.jwt) this.addNested(entry.jwt.payload);
    else if (kind !== "identity" && isEncrypted(text)) this.encrypted.push(entry);
    else entry.outcome = new Fault("it is not a signed JWT");
    return entry;
  }

  addNested(payload: Json): void {
    for (const text of listNestedTokens(payload)) this.add(text);
  }

  async open(decrypt: Decrypt): Promise<void> {
    // The list grows while it is walked, when an encrypted token nests another.
    for (const entry of this.encrypted) {
      const inner = await decrypt(entry.text);
      if (inner instanceof Fault) entry.outcome = inner;
      else {
        entry.jwt = inner;
        this.addNested(inner.payload);
      }
    }
  }
}
