import scenarios from "./scenarios.cjs";

for (const scenario of Object.values(scenarios)) await scenario((name) => import(name));
