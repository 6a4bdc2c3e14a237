import type { Side } from "./encode/pair.ts";
import type { Example } from "./example/types.ts";
import type { Path } from "./keys.ts";

export type Verdict = "same" | "narrower" | "wider" | "undecided";

/** A rule, a trust claim or a setting of one of the two policies. */
export interface Citation {
  policy: Side;
  path: Path;
}

export interface Change {
  effect: Exclude<Verdict, "same">;
  /** One sentence, in which text that Markdown could take for its own is in backticks. */
  message: string;
  rules: Citation[];
  /** The real monitor allows it under one policy, and denies it under the other. */
  example?: Example;
}

export interface Comparison {
  verdict: Verdict;
  changes: Change[];
}
