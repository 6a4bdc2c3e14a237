// The parts of the full names of principals and groups (N1).
import { isGroup, isPrincipal, namespacePart, subjectPart } from "@speaksfor/core";
import { any, type Computed, equal, fact, not, type Term, type Terms } from "../smt/terms.ts";

/** A function that is worked out at once for literals, and otherwise left to the solver. */
export function compute(terms: Terms, name: string, sort: Term["sort"], args: Term[], computed: Computed): Term {
  const isKnown = args.every(({ op }) => op === "literal");
  const value = isKnown ? computed.run(args.map((arg) => arg.value as string)) : undefined;
  return value === undefined ? terms.apply(name, sort, args, undefined, { computed }) : terms.literal(value);
}

export class Names {
  readonly #terms: Terms;
  /** Those of either policy. */
  readonly namespaces: readonly string[];

  constructor(terms: Terms, namespaces: readonly string[]) {
    this.#terms = terms;
    this.namespaces = namespaces;
  }

  #qualify(prefix: string, rests: readonly string[]): string[] {
    return this.namespaces.flatMap((namespace) => rests.map((rest) => `${prefix}${namespace}/${rest}`));
  }

  /** Empty for a text that is no principal. */
  namespace(principal: Term): Term {
    return compute(this.#terms, "namespace", "Text", [principal], {
      run: ([text]) => (isPrincipal(text) ? namespacePart(text) : ""),
      suggest: () => this.#qualify("", ["someone", "someone-else"]),
    });
  }

  /** Empty for a text that is no group. */
  groupNamespace(group: Term): Term {
    return compute(this.#terms, "namespace of a group", "Text", [group], {
      run: ([text]) => (isGroup(text) ? namespacePart(text as string) : ""),
      suggest: () => this.#qualify("group:", ["others"]),
    });
  }

  subject(principal: Term): Term {
    const subject = compute(this.#terms, "subject", "Text", [principal], {
      run: ([text]) => (isPrincipal(text) ? subjectPart(text) : ""),
      listFacts: (texts) => texts.filter(isPrincipal).map((text) => this.#isWhole(this.#terms.literal(text))),
      suggest: (texts) => this.#qualify("", texts.filter((text) => text !== "" && !text.includes("/")).slice(0, 16)),
    });
    if (subject.op !== "literal") subject.notes ??= () => [fact(this.#isWhole(principal))];
    return subject;
  }

  /** The two parts make the name. Of a text that is no principal, both are empty. */
  #isWhole(principal: Term): Term {
    const namespace = this.namespace(principal);
    const whole = this.#terms.apply("name", "Text", [namespace, this.subject(principal)]);
    return any([not(this.isFilled(namespace)), equal(whole, principal)]);
  }

  /** Whether it has the name that an example's caller goes by. */
  isSomeone(principal: Term): Term {
    return this.isAmong(principal, this.#qualify("", ["someone"]));
  }

  isFilled(text: Term): Term {
    return not(equal(text, this.#terms.literal("")));
  }

  isAmong(text: Term, values: Iterable<string>): Term {
    return any([...values].map((value) => equal(text, this.#terms.literal(value))));
  }
}
