import * as common from "@nestjs/common";
import { type DynamicModule, type FactoryProvider, Inject, Module, type ModuleMetadata, Scope } from "@nestjs/common";
import { APP_GUARD, ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from "@nestjs/core";
import { type Awaitable, checkOptions, FUNCTION, mistake, type Policy, type Shape } from "@speaksfor/core";
import type * as http from "@speaksfor/http";
import type { Monitor as CreatedMonitor, Loaders } from "@speaksfor/monitor";
import { IMPORTED } from "./decorators.ts";
import { Gate } from "./gate.ts";
import { addRoutes, type NestRequest, pairAll, type Request } from "./platform.ts";

export type AuthorizeOptions<P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> = http.AuthorizeOptions<
  NestRequest,
  P,
  O
>;

interface AsyncOptions<P extends Policy, O extends Loaders<P>> {
  imports?: ModuleMetadata["imports"];
  inject?: FactoryProvider["inject"];
  useFactory: (...injected: never[]) => Awaitable<AuthorizeOptions<P, O>>;
}

const LIST: Shape = ["a list", Array.isArray];

export interface Monitor<P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> extends CreatedMonitor<P, O> {}
/** The token and the type of the module's monitor: `constructor(private monitor: Monitor)`. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: nothing is an instance of it
// biome-ignore lint/correctness/noUnusedVariables: the parameters must be those of the interface
export abstract class Monitor<P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> {}

/**
 * Guards every controller and resolver of the app. Import it once, in the root module.
 *
 *     imports: [SpeaksforModule.forRoot({ policy, objects })]
 */
export class SpeaksforModule {
  readonly #providers: ModuleRef;
  readonly #host: HttpAdapterHost;
  #hasStarted = false;

  /** Nest calls this. */
  constructor(providers: unknown, host: unknown) {
    this.#providers = providers as ModuleRef;
    this.#host = host as HttpAdapterHost;
  }

  /** It is not injected: were it request-scoped, so would this class be, and Nest 11.0 would drop both in silence. */
  get #gate(): Gate {
    if (this.#providers.introspect(Gate).scope !== Scope.REQUEST) return this.#providers.get(Gate);
    throw mistake("SpeaksforModule.forRootAsync", 'nothing in "inject" may be request-scoped');
  }

  static forRoot<const P extends Policy, O extends Loaders<P> = Loaders<P>>(
    options: AuthorizeOptions<P, O>,
  ): DynamicModule {
    return SpeaksforModule.forRootAsync<P, O>({ useFactory: () => options });
  }

  /** For options that need other providers, as loaders need a database. */
  static forRootAsync<const P extends Policy, O extends Loaders<P> = Loaders<P>>(
    options: AsyncOptions<P, O>,
  ): DynamicModule {
    // That class came with version 11.
    if (!common.IntrinsicException) throw mistake("SpeaksforModule", "it needs NestJS 11 or later");
    checkOptions("SpeaksforModule.forRootAsync", options, { imports: LIST, inject: LIST, useFactory: FUNCTION });
    const { imports = [], inject = [], useFactory } = options;
    if (!useFactory) throw mistake("SpeaksforModule.forRootAsync", 'it needs "useFactory"');
    async function createGate(modules: ModulesContainer, config: ApplicationConfig, ...injected: never[]) {
      if ([...modules.values()].filter(({ metatype }) => metatype === SpeaksforModule).length > 1) {
        throw mistake("SpeaksforModule", "import it once, in the root module");
      }
      return new Gate((await useFactory(...injected)) as http.AuthorizeOptions<Request>, modules, config);
    }
    return {
      module: SpeaksforModule,
      global: true,
      imports,
      providers: [
        { provide: Gate, inject: [ModulesContainer, ApplicationConfig, ...inject], useFactory: createGate },
        { provide: APP_GUARD, useExisting: Gate },
        { provide: Monitor, inject: [Gate], useFactory: (gate: Gate) => gate.auth.monitor },
        { provide: IMPORTED, useValue: true },
      ],
      exports: [Monitor, IMPORTED],
    };
  }

  /** Adds ready-made routes, such as the console's. Call it before `app.listen`. */
  mount(routes: http.Routes, options?: { prefix?: string }): void {
    if (this.#hasStarted) throw mistake("SpeaksforModule.mount", "call it before app.init or app.listen");
    this.#gate.auth.mount(undefined, routes, options);
  }

  /** Lists routes and resolvers with their guards. Throws `unguarded_route`, naming them all, when any has none. */
  check(): http.RouteReport[] {
    this.#gate.start();
    return this.#gate.auth.check(undefined);
  }

  /** Nest calls this. */
  onModuleInit(): void {
    const { mounted, owner } = this.#gate;
    const { metadata } = owner.config;
    this.#hasStarted = true;
    this.#gate.start();
    const own = metadata ? [{ method: "GET" as const, path: metadata.path, stack: [metadata.answer] }] : [];
    const server = this.#host.httpAdapter;
    if (server) addRoutes(server, [...own, ...mounted]);
    if (server && this.#gate.hasResolvers()) pairAll(server);
  }
}

// As functions, so that the package needs no `experimentalDecorators`.
Inject(ModuleRef)(SpeaksforModule, undefined, 0);
Inject(HttpAdapterHost)(SpeaksforModule, undefined, 1);
Module({})(SpeaksforModule);
