// Core's formula for any caller, with terms for its facts.
import { decideForAnyCaller, type OpenDecision, type OpenQuestion, type Right, upsert } from "@speaksfor/core";
import { all, any, equal, FALSE, fact, nameOf, not, or, type Term, TRUE } from "../smt/terms.ts";
import { Caller } from "./caller.ts";
import { Channels } from "./channels.ts";
import { encodeTruth, type Frame } from "./conditions.ts";
import { OutsideRules } from "./outside-rules.ts";
import { opposite, type Pair, SIDES, type Side } from "./pair.ts";
import { Member, type Principal } from "./principal.ts";
import { type Row, Rows, rootRow } from "./rows.ts";

/** `can` or `holds` of one right, in one of its senses. Both policies use the same object. */
export interface Asking {
  name: string;
  principal: Principal;
  type: string;
  kind: Right["kind"];
  right: string;
  asks: "sure" | "possible";
  isDoubting: boolean;
}

/** What stands for an asking of a row in a condition. */
export type Answer = (asking: Asking, row: Row, side: Side) => Term;

export class Decisions {
  readonly pair: Pair;
  readonly channels: Channels;
  readonly rows: Rows;
  readonly caller: Caller;
  readonly member: Member;
  readonly outside: OutsideRules;
  /** By side: the askings of which it is proved that they hold of a row only where they do under the other policy. */
  readonly lemmas: Record<Side, Set<Asking>> = { old: new Set(), new: new Set() };
  /** By side: what the definition of each asking asks in turn. */
  readonly edges: Record<Side, Map<Asking, Set<Asking>>> = { old: new Map(), new: new Map() };
  /** Those whose definitions differ, or lead to one that does. */
  readonly changed = new Set<Asking>();
  readonly #askings = new Map<string, Asking>();
  readonly #judged = new Map<string, Map<OpenDecision | string, Term>>();
  readonly #formulas = new Map<string, OpenDecision>();

  constructor(pair: Pair) {
    this.pair = pair;
    this.channels = new Channels(pair);
    this.rows = new Rows(pair);
    this.caller = new Caller(pair, this.channels);
    this.member = new Member(pair, this.channels);
    this.outside = new OutsideRules(pair, this.channels, this.rows);
  }

  findRight(side: Side, type: string, kind: Right["kind"], name: string): Right | undefined {
    return this.pair.compiled[side].types.get(type)?.[kind === "role" ? "roles" : "permissions"].get(name);
  }

  encode(principal: Principal, question: OpenQuestion, row: Row, side: Side, answer: Answer = this.answer): Term {
    const { right, asks, isDoubting, counts } = question;
    const isMember = principal === this.member;
    const decide = (): OpenDecision => decideForAnyCaller(this.pair.compiled[side], { ...question, isMember });
    const key = nameOf(side, row.type, right.kind, right.name, asks, isMember, isDoubting);
    const { caller, rows, outside } = this;
    // What is asked of relations in another way than usual is not kept.
    const judged =
      answer === this.answer ? upsert(this.#judged, nameOf(side, isMember, row.path), () => new Map()) : new Map();
    const judge = (node: OpenDecision): Term => {
      switch (node.op) {
        case "and":
        case "or":
          return (node.op === "and" ? all : any)(node.args.map(convert));
        case "not":
          return not(convert(node.args[0] as OpenDecision));
        case "selected":
          return principal.isSelected(node.selector, side);
        case "unsettledGroups":
          return not(principal.list("groups", side).settled);
        case "place":
          return rows.isIn(row, side, node.place);
        case "given":
          if (node.by === "directory") return outside.isStored(principal, node.right, row, side);
          return outside.isCarried(caller, node.right, node.role, row, side);
        case "when": {
          const ask = this.#createAsk(principal, node.isDoubting, side, answer);
          const truth = encodeTruth(node.when.tree, {
            terms: this.pair.terms,
            variables: [],
            side,
            principal,
            rows,
            row,
            ask,
          });
          return node.outcome ? truth.yes : truth.no;
        }
      }
    };
    const convert = (node: OpenDecision): Term => upsert(judged, "key" in node ? node.key : node, () => judge(node));
    this.pair.terms.checkBounds();
    return convert(counts ? decide() : upsert(this.#formulas, key, decide));
  }

  /** R4. */
  #createAsk(principal: Principal, isInDoubt: boolean, side: Side, answer: Answer): Frame["ask"] {
    const mayCarry = SIDES.some((each) => this.channels.roots[each].some(({ claim }) => claim.policy));
    const isDoubting = isInDoubt && mayCarry && principal === this.caller;
    return (op, right, row) => {
      const kind = op === "can" ? "permission" : "role";
      const [yes, possible] = (["sure", "possible"] as const).map((asks) => {
        const name = nameOf(principal.name, row.type, kind, right, asks, isDoubting);
        const asking = upsert(
          this.#askings,
          name,
          (): Asking => ({ name, principal, type: row.type, kind, right, asks, isDoubting }),
        );
        return answer(asking, row, side);
      }) as [Term, Term];
      return { yes, no: not(or(yes, possible, not(principal.list("groups", side).settled))) };
    };
  }

  define(asking: Asking, row: Row, side: Side, answer?: Answer): Term {
    const { principal, type, kind, asks, isDoubting } = asking;
    const right = this.findRight(side, type, kind, asking.right);
    return right ? this.encode(principal, { right, asks, isDoubting }, { ...row, exists: TRUE }, side, answer) : FALSE;
  }

  /** Two systems of definitions that are the same have the same least answer (R6). */
  #explore(first: Asking): void {
    const found = new Set([first]);
    for (const asking of found) {
      const [before, after] = SIDES.map((side) => {
        const asked = upsert(this.edges[side], asking, () => new Set());
        return this.define(asking, rootRow(asking.type), side, (other, row) => {
          asked.add(other);
          if (!this.edges.old.has(other)) found.add(other);
          return this.pair.terms.variable(nameOf("any answer", other.name, row.path), "Bool");
        });
      });
      if (before !== after) this.changed.add(asking);
    }
    for (let size = -1; size < this.changed.size; ) {
      size = this.changed.size;
      for (const asking of found) {
        if ([...(this.edges.old.get(asking) ?? [])].some((other) => this.changed.has(other))) this.changed.add(asking);
      }
    }
  }

  /** A variable, whose definition joins a question only as far from the object as its examples may go. */
  readonly answer: Answer = (asking, row, side) => {
    if (!this.edges.old.has(asking)) this.#explore(asking);
    const isChanged = this.changed.has(asking);
    return this.pair.terms.variable(nameOf("answer", asking.name, row.path, isChanged && side), "Bool", (self) => {
      const other = opposite(side);
      return [
        ...(row.depth <= this.rows.mostDepth ? [fact(equal(self, this.define(asking, row, side)))] : []),
        ...(this.lemmas[side].has(asking) ? [fact(or(not(self), this.answer(asking, row, other)))] : []),
      ];
    });
  };
}
