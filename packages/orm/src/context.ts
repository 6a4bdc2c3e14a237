// Whether two calls are made in one async context. Apps keep a request's tenant or transaction there, so a query
// that ran in another's could show rows of another tenant, or hide those that a forbid needs.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";

/** What a resource was given when it was made. Undefined where that does not tell contexts apart. */
export type AsyncContext = ReadonlyMap<symbol, unknown> | undefined;

/** Node cannot be asked which context this is, but it puts the context on each new resource, under symbols. */
function readResource(ignored: readonly symbol[] = []): Map<symbol, unknown> {
  const resource = new AsyncResource("speaksfor", { requireManualDestroy: true });
  const keys = Object.getOwnPropertySymbols(resource).filter((key) => !ignored.includes(key));
  const values = new Map(keys.map((key) => [key, Reflect.get(resource, key)]));
  resource.emitDestroy();
  return values;
}

export const isSameContext = (a: AsyncContext, b: AsyncContext): boolean =>
  a !== undefined && a.size === b?.size && [...a].every(([key, value]) => b.has(key) && b.get(key) === value);

/** Node does not promise that, so it is tried out. Where it fails, no two calls are taken to share a context. */
function findReader(): () => AsyncContext {
  const storage = new AsyncLocalStorage<number>();
  try {
    const [first, second] = [readResource(), readResource()];
    const serialNumbers = [...first.keys()].filter((key) => first.get(key) !== second.get(key));
    const read = (): AsyncContext => readResource(serialNumbers);
    const tellsApart = !isSameContext(storage.run(1, read), storage.run(2, read));
    storage.disable();
    return tellsApart ? read : () => undefined;
  } catch {
    // Other runtimes have only a part of this module.
    return () => undefined;
  }
}

let reader: (() => AsyncContext) | undefined;

export function captureContext(): AsyncContext {
  reader ??= findReader();
  return reader();
}
