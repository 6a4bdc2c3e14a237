// What is read of Prisma's client. It has no public way to ask for its schema or its extensions, so a client that
// is not as expected is refused.
import { isRecord, mistake } from "@speaksfor/core";
import { PROVIDERS, type PrismaColumn, type PrismaSchemaModel, type Provider, parseSchema } from "./schema.ts";

interface Client {
  [model: string]: unknown;
  _clientVersion: string;
  _engineConfig: { inlineSchema: string; activeProvider: string };
  _extensions: {
    getAllComputedFields(model: string): object | undefined;
    getAllModelExtensions(model: string): object | undefined;
    getAllQueryCallbacks(model: string, operation: string): readonly unknown[];
  };
}

interface Delegate {
  findMany(args: object): PromiseLike<Record<string, unknown>[]>;
  groupBy(args: object): PromiseLike<Record<string, unknown>[]>;
  fields?: Record<string, { modelName?: string } | undefined>;
}

export interface PrismaModel extends PrismaSchemaModel {
  readonly delegate: Delegate;
  /** Whether an extension may hide rows, as a soft delete does. It would hide them from the loaders, but not from a join. */
  readonly isIntercepted: boolean;
}

export const NAME = "fromPrisma";
const QUESTIONS = ["getAllComputedFields", "getAllModelExtensions", "getAllQueryCallbacks"] as const;

const isKnown = (client: Partial<Client> | undefined): client is Client =>
  /^7\./.test(`${client?._clientVersion}`) &&
  typeof client?._engineConfig?.inlineSchema === "string" &&
  QUESTIONS.every((name) => typeof client._extensions?.[name] === "function");

export function readClient(given: object): { provider: Provider; describe(value: unknown): PrismaModel | undefined } {
  const client = given as Partial<Client>;
  if (!isKnown(client)) {
    const version =
      typeof client?._clientVersion === "string" ? `, and this one of ${client._clientVersion} is unknown` : "";
    throw mistake(NAME, `the first argument must be a client of Prisma 7${version}`);
  }
  const { _engineConfig: config, _extensions: extensions } = client;
  const provider = PROVIDERS.find((each) => each === config.activeProvider);
  if (!provider)
    throw mistake(NAME, `the provider must be one of ${PROVIDERS.join(", ")}, not ${config.activeProvider}`);
  const models = parseSchema(config.inlineSchema, provider);

  function describe(value: unknown): PrismaModel | undefined {
    if (!isRecord(value) || typeof value.findMany !== "function") return undefined;
    const delegate = value as unknown as Delegate;
    const model = models.get(Object.values(delegate.fields ?? {})[0]?.modelName ?? "");
    if (!model) return undefined;
    const property = model.name.replace(/^./, (first) => first.toLowerCase());
    if (client[property] !== value && client[model.name] !== value) {
      throw mistake(NAME, `the model ${model.name} is from another client than the first argument`);
    }
    // A query sees the stored value, and `can` sees what the extension makes of it.
    const computed = extensions.getAllComputedFields(model.name) ?? {};
    const columns = model.columns.map(
      (column): PrismaColumn =>
        Object.hasOwn(computed, column.name)
          ? { ...column, kind: "other", alsoReads: [], label: "computed by an extension" }
          : column,
    );
    const isIntercepted =
      extensions.getAllQueryCallbacks(property, "findMany").length > 0 ||
      "findMany" in (extensions.getAllModelExtensions(model.name) ?? {});
    return { ...model, columns, delegate, isIntercepted };
  }
  return { provider, describe };
}
