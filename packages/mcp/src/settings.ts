import { mistake } from "@speaksfor/core";
import type { AuthConfig } from "@speaksfor/http";
import type { ToolGuards } from "./rules.ts";
import type { Sessions } from "./sessions.ts";

// biome-ignore lint/suspicious/noExplicitAny: the SDK's objects, whose shape is checked where they are patched
export type Loose = any;

/** What one call of `guardTools` shares between its route's guard and its servers. */
export interface Settings {
  config: AuthConfig<unknown>;
  guards: ToolGuards;
  unguarded: readonly string[];
  sessions: Sessions;
  onRegistered(tool: string): void;
}

export const fault = (message: string): Error => mistake("guardTools", message);
