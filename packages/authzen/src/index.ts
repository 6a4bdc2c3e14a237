export type { AuthzenOptions, Evaluation, ResourceQuery, SubjectQuery } from "./options.ts";
export { authzenRoutes } from "./routes.ts";
