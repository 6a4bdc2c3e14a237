// Remembers what was made of a set of tokens. Whether an entry still holds is for its user to check.
import { randomInt } from "node:crypto";
import { LRUCache } from "lru-cache";

export interface TokenSet {
  readonly identity: string | undefined;
  readonly tokens: readonly string[];
  /** Roughly its bytes beyond the tokens' text. */
  readonly weight: number;
}

/** Hashing a whole token costs more than the rest of a cached request, so the key comes from the end of each signature. */
const TAIL = 10;
/** So that nobody can aim tokens at one key. Sets that do share a key only take each other's place. */
const SEED = randomInt(2 ** 30);
/** The size of what is remembered is bounded too, since one set of tokens may be half a megabyte. */
const MOST_CHARACTERS = 32 * 1024 * 1024;

function mix(key: number, token: string): number {
  let mixed = key;
  for (let i = Math.max(0, token.length - TAIL); i < token.length; i++) {
    mixed = Math.imul(mixed ^ token.charCodeAt(i), 0x01000193);
  }
  return mixed;
}

/** A small integer, which a Map finds without making or hashing a string. */
function hashTokens(identity: string | undefined, tokens: readonly string[]): number {
  let key = mix(SEED, identity ?? "");
  for (const token of tokens) key = mix(key, token);
  return key >>> 2;
}

export const weighTokens = ({ identity = "", tokens, weight }: TokenSet): number =>
  tokens.reduce((sum, token) => sum + token.length, identity.length + weight + 1);

export class TokenCache<Entry extends TokenSet> {
  readonly #entries: LRUCache<number, Entry> | undefined;
  /** The keys that a full cache has lately turned away. */
  readonly #turnedAway: Int32Array;

  constructor(size: number) {
    this.#turnedAway = new Int32Array(size).fill(-1);
    this.#entries =
      size > 0
        ? new LRUCache<number, Entry>({ max: size, maxSize: MOST_CHARACTERS, sizeCalculation: weighTokens })
        : undefined;
  }

  /** A hit compares the whole of every token. */
  get(identity: string | undefined, tokens: readonly string[]): Entry | undefined {
    const entry = this.#entries?.get(hashTokens(identity, tokens));
    if (entry === undefined || entry.identity !== identity || entry.tokens.length !== tokens.length) return undefined;
    for (let i = 0; i < tokens.length; i++) if (entry.tokens[i] !== tokens[i]) return undefined;
    return entry;
  }

  /** A full cache takes a set the second time it comes, so that tokens which are used once push out none in use. */
  set(entry: Entry): void {
    const entries = this.#entries;
    if (entries === undefined) return;
    const key = hashTokens(entry.identity, entry.tokens);
    const slot = key % entries.max;
    if (entries.size < entries.max || entries.has(key) || this.#turnedAway[slot] === key) entries.set(key, entry);
    else this.#turnedAway[slot] = key;
  }
}
