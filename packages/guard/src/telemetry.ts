// OpenTelemetry spans and metrics, in a process that has registered a provider. Attributes come from the program
// and from fixed lists, never from a request.
import type * as Otel from "@opentelemetry/api";
import { isPromise, type MaybePromise, SpeaksforError } from "@speaksfor/core";
import { findRefusal, Refusal } from "./refusal.ts";

/**
 * Where every copy of version 1 of the API keeps the providers, so that copies work together. Using them from there
 * needs no import of the optional package, which a bundler could not be told of.
 */
const REGISTRY = Symbol.for("opentelemetry.js.api.1");
/** Where every copy keeps a context's span. */
const ACTIVE_SPAN = Symbol.for("OpenTelemetry Context Key SPAN");
const STATUS_ERROR: Otel.SpanStatusCode.ERROR = 2;

interface Providers {
  trace?: Otel.TracerProvider;
  metrics?: Otel.MeterProvider;
  context?: Otel.ContextManager;
}

export interface Telemetry {
  /** Runs a stage of finding the caller. */
  caller<T>(work: () => MaybePromise<T>): MaybePromise<T>;
  /** Runs a guard's steps, which give a failure or nothing. */
  guard<T>(label: string, work: () => MaybePromise<T>): MaybePromise<T>;
  compared(label: string, difference: string): void;
}

const SECONDS = [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5];

function describeOutcome(fault: unknown, success: string): Otel.Attributes {
  if (fault === undefined) return { "speaksfor.outcome": success };
  const code = fault instanceof Refusal || fault instanceof SpeaksforError ? fault.code : "callback_failed";
  const refused = code !== "unavailable" && (fault instanceof Refusal || findRefusal(fault) !== undefined);
  return { "speaksfor.outcome": refused ? "refused" : "error", "speaksfor.code": code };
}

/** A provider's fault must not change an answer. */
function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const findProviders = (): Providers | undefined => (globalThis as { [REGISTRY]?: Providers })[REGISTRY];

function runInSpan<T>(span: Otel.Span | undefined, work: () => T): T {
  const manager = findProviders()?.context;
  return span && manager ? manager.with(manager.active().setValue(ACTIVE_SPAN, span), work) : work();
}

function createTelemetry({ trace, metrics }: Providers): Telemetry {
  const tracer = trace?.getTracer("speaksfor");
  const meter = metrics?.getMeter("speaksfor");
  const decisions = meter?.createCounter("speaksfor.decisions", { unit: "{decision}" });
  const comparisons = meter?.createCounter("speaksfor.shadow.comparisons", { unit: "{comparison}" });
  const advice = { explicitBucketBoundaries: SECONDS };
  const guardTime = meter?.createHistogram("speaksfor.guard.duration", { unit: "s", advice });
  const callerTime = meter?.createHistogram("speaksfor.caller.duration", { unit: "s", advice });

  /** The span is active for `work` alone, so a loader's spans are its children and the handler's are not. */
  function measure<T>(
    name: string,
    work: () => MaybePromise<T>,
    time: Otel.Histogram | undefined,
    toAttributes: (value: T | undefined, thrown?: unknown) => Otel.Attributes,
    counter?: Otel.Counter,
  ): MaybePromise<T> {
    const start = performance.now();
    const span = quietly(() => tracer?.startSpan(name, {}, findProviders()?.context?.active()));
    const end = (value: T | undefined, thrown?: unknown): void =>
      quietly(() => {
        const attributes = toAttributes(value, thrown);
        counter?.add(1, attributes);
        time?.record((performance.now() - start) / 1000, attributes);
        if (attributes["speaksfor.outcome"] === "error") span?.setStatus({ code: STATUS_ERROR });
        span?.setAttributes(attributes).end();
      });
    const fail = (thrown: unknown): void => end(undefined, thrown ?? null);
    try {
      const value = runInSpan(span, work);
      if (isPromise(value)) value.then(end, fail);
      else end(value);
      return value;
    } catch (thrown) {
      fail(thrown);
      throw thrown;
    }
  }

  return {
    caller: (work) => measure("speaksfor.caller", work, callerTime, (_, thrown) => describeOutcome(thrown, "found")),
    guard(label, work) {
      const toAttributes = (failure: unknown) => ({ "speaksfor.guard": label, ...describeOutcome(failure, "allowed") });
      return measure("speaksfor.guard", work, guardTime, toAttributes, decisions);
    },
    compared: (label, difference) =>
      quietly(() => comparisons?.add(1, { "speaksfor.guard": label, "speaksfor.shadow.difference": difference })),
  };
}

let current: (Providers & { telemetry: Telemetry | undefined }) | undefined;

/** Undefined, at the cost of one look-up, when there is no provider. One that is registered late counts from then. */
export function telemetry(): Telemetry | undefined {
  const providers = findProviders();
  if (providers === undefined) return undefined;
  const { trace, metrics } = providers;
  if (trace === undefined && metrics === undefined) return undefined;
  if (current === undefined || current.trace !== trace || current.metrics !== metrics) {
    const made = quietly(() => createTelemetry(providers));
    current = { trace, metrics, telemetry: made };
  }
  return current.telemetry;
}
