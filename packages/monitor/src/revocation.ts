import { principalName, type Standing, type Statement } from "@speaksfor/core";
import type { Settings } from "./settings.ts";
import { askStore } from "./store.ts";

function principalOf(statement: Statement, standing: Standing | undefined): string | undefined {
  if (standing?.isAboutCaller(statement)) return standing.id;
  const { issuer, subject } = statement;
  return issuer && issuer.about === undefined && subject !== undefined
    ? principalName(issuer.namespace, subject)
    : undefined;
}

/** The statements whose own token is revoked, or one that it was made from. Exchange keeps the subject. */
export async function revokedAmong(
  settings: Settings,
  statements: readonly Statement[],
  standing?: Standing,
): Promise<Set<Statement>> {
  const { store } = settings;
  if (store === undefined) return new Set();
  const answers = await Promise.all(
    statements.map((statement) => {
      const principal = principalOf(statement, standing);
      return askStore(settings, () => store.isRevoked(statement.lineage.map((id) => ({ ...id, principal }))));
    }),
  );
  return new Set(statements.filter((_, index) => answers[index] !== false));
}
