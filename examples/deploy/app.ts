import express, { type Express } from "express";
import type { Policy } from "speaksfor";
import { type Auth, authorize } from "speaksfor/express";

export interface Target {
  id: string;
  app: string;
  environment: string;
  repositoryId: string;
  deployments: number;
}

export function deploy(target: Target, by: string | undefined): object {
  target.deployments += 1;
  return { target: target.id, number: target.deployments, by };
}

/** A deploy API. Who may deploy what is all in policy.yaml. */
export function createApp(policy: Policy): { app: Express; auth: Auth } {
  const targets: Target[] = [
    { id: "shop-staging", app: "shop", environment: "staging", repositoryId: "1001", deployments: 0 },
    { id: "shop-production", app: "shop", environment: "production", repositoryId: "1001", deployments: 0 },
    { id: "blog-staging", app: "blog", environment: "staging", repositoryId: "1002", deployments: 0 },
  ];
  const auth = authorize({ policy, objects: { target: (id) => targets.find((target) => target.id === id) } });

  const app = express();
  app.use(auth);
  app.get("/targets/:id", auth.guard("target.read"), (req, res) => {
    res.json(req.access.object);
  });
  app.post("/targets/:id/deployments", auth.guard("target.deploy"), (req, res) => {
    res.status(201).json(deploy(req.access.object as Target, req.access.caller.id));
  });
  return { app, auth };
}
