// The only mutants left out: the descriptions in the JSON Schema, which editors show and no code reads.
import { declareValuePlugin, PluginKind } from "@stryker-mutator/api/plugin";

function shouldIgnore({ node, parent }) {
  if (node.type !== "StringLiteral") return undefined;
  const isDescription = parent.key?.name === "description" || parent.callee?.name === "described";
  return isDescription ? "A description in the JSON Schema" : undefined;
}

export const strykerPlugins = [declareValuePlugin(PluginKind.Ignore, "prose", { shouldIgnore })];
