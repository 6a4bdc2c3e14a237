// All that joins the policy to the app.
import { loadPolicy } from "speaksfor";
import { fromDrizzle } from "speaksfor/drizzle";
import { authorize } from "speaksfor/koa";
import { type Database, folders, members, orgs, pages, shares, teamMembers, teams } from "./database.ts";

export async function createAccess(db: Database) {
  const policy = await loadPolicy(new URL("policy.yaml", import.meta.url));
  const { loaders, where } = fromDrizzle(db, policy, {
    org: orgs,
    member: members,
    team: teams,
    teamMember: teamMembers,
    share: shares,
    folder: folders,
    page: pages,
  });
  const auth = authorize({
    policy,
    ...loaders,
    identify(ctx) {
      const user = ctx.cookies.get("user", { signed: true });
      return user ? { id: `app/${user}` } : undefined;
    },
  });
  return { db, auth, where };
}

export type Workspace = Awaited<ReturnType<typeof createAccess>>;
