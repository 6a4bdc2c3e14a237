// Remembers what was made of a set of tokens. Whether an entry still holds is for its user to check.
import { LRUCache } from "lru-cache";

export interface Keyed {
  readonly identity: string | undefined;
  readonly tokens: readonly string[];
  /** Roughly its bytes beyond the tokens' text. */
  readonly weight: number;
}

/** Hashing a whole token costs more than the rest of a cached request, so the key is the end of each signature. */
const TAIL = 12;
/** The size of what is remembered is bounded too, since one set of tokens may be half a megabyte. */
const MOST_CHARACTERS = 32 * 1024 * 1024;

function keyOf(identity: string | undefined, tokens: readonly string[]): string {
  let key = identity === undefined ? "" : identity.slice(-TAIL);
  for (const token of tokens) key += token.slice(-TAIL);
  return key;
}

export class TokenCache<Entry extends Keyed> {
  readonly #entries: LRUCache<string, Entry> | undefined;

  constructor(size: number) {
    const sizeCalculation = ({ identity = "", tokens, weight }: Keyed): number =>
      tokens.reduce((sum, token) => sum + token.length, identity.length + weight + 1);
    this.#entries =
      size > 0 ? new LRUCache<string, Entry>({ max: size, maxSize: MOST_CHARACTERS, sizeCalculation }) : undefined;
  }

  /** A hit compares the whole of every token. */
  get(identity: string | undefined, tokens: readonly string[]): Entry | undefined {
    const entry = this.#entries?.get(keyOf(identity, tokens));
    if (entry === undefined || entry.identity !== identity || entry.tokens.length !== tokens.length) return undefined;
    for (let i = 0; i < tokens.length; i++) if (entry.tokens[i] !== tokens[i]) return undefined;
    return entry;
  }

  set(entry: Entry): void {
    this.#entries?.set(keyOf(entry.identity, entry.tokens), entry);
  }
}
