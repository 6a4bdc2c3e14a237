// The main entry: `import { ... } from "speaksfor"`.
export { createMonitor, decisionLog, type Problem, RefusalError } from "@speaksfor/guard";
export * from "@speaksfor/monitor";
