// CEL's syntax, and the bounds that need no types.
import type { ASTNode, Environment, ParseError } from "@marcbachmann/cel-js";
import { loadCel } from "./libraries.ts";
import type { CarriedBounds, ConditionProblem } from "./types.ts";

/** For the service's own conditions. It keeps every walk of the tree far from the end of the stack. */
const DEEPEST = 128;
const TOO_DEEP = "the condition is nested too deeply";
const COMPREHENSIONS = new Set(["exists", "all", "exists_one", "map", "filter"]);

const parsers = new Map<number, Environment>();

/** The nodes right under one. A chain such as `a && b && c` is one level, however long. */
export function listChildren(node: ASTNode): ASTNode[] {
  if (node.op === "value" || node.op === "id") return [];
  if (node.op !== "&&" && node.op !== "||") {
    return ([node.args] as unknown[]).flat(2).filter((arg) => typeof arg === "object") as ASTNode[];
  }
  const parts: ASTNode[] = [];
  let rest: ASTNode = node;
  for (; rest.op === node.op; rest = (rest as typeof node).args[0]) parts.push((rest as typeof node).args[1]);
  return [rest, ...parts.reverse()];
}

function findExcess(
  node: ASTNode,
  depthLeft: number,
  isCarried: boolean,
  inLoop: boolean,
): ConditionProblem | undefined {
  const problem = (message: string): ConditionProblem => ({ message, offset: node.start });
  if (depthLeft <= 0) return problem(TOO_DEEP);
  const name = node.op === "call" || node.op === "rcall" ? node.args[0] : "";
  const isLoop = COMPREHENSIONS.has(name);
  if (isCarried && (name === "matches" || name === "map")) return problem(`a carried condition may not use ${name}`);
  if (isCarried && isLoop && inLoop) return problem("a carried condition may not nest comprehensions");
  for (const part of listChildren(node)) {
    const excess = findExcess(part, depthLeft - 1, isCarried, inLoop || isLoop);
    if (excess) return excess;
  }
  return undefined;
}

export function parse(text: string, carried: CarriedBounds | undefined): ASTNode | ConditionProblem[] {
  if (typeof text !== "string" || text.trim() === "") return [{ message: "the condition is empty", offset: 0 }];
  if (carried && text.length > carried.conditionLength) {
    return [{ message: `a carried condition may have at most ${carried.conditionLength} characters`, offset: 0 }];
  }
  const maxDepth = Math.min(carried?.conditionDepth ?? DEEPEST, DEEPEST);
  const cel = loadCel();
  const parser = parsers.get(maxDepth) ?? new cel.Environment({ limits: { maxDepth, maxListElements: 100_000 } });
  parsers.set(maxDepth, parser);
  try {
    const { ast } = parser.parse(text);
    const excess = findExcess(ast, maxDepth, carried !== undefined, false);
    return excess ? [excess] : ast;
  } catch (error) {
    // The parser does not count a run of "!" as depth, so thousands of them overflow its stack.
    const cause = error instanceof cel.ParseError ? error.summary : (error as Error).message;
    const message = /maxDepth|call stack/.test(cause) ? TOO_DEEP : `syntax error: ${cause}`;
    return [{ message, offset: (error as ParseError).range?.start ?? 0 }];
  }
}

/** What is wrong with a condition whatever the policy: its syntax, and the bounds on a carried one. */
export function conditionSyntaxProblems(text: string, carried?: CarriedBounds): ConditionProblem[] {
  const parsed = parse(text, carried);
  return Array.isArray(parsed) ? parsed : [];
}
