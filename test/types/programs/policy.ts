import { definePolicy } from "speaksfor";

export const policy = definePolicy({
  version: 1,
  namespaces: ["app"],
  types: {
    doc: {
      attributes: { org: "string" },
      permissions: ["read", "write"],
      operations: { publish: ["read", "write"] },
      roles: { editor: ["read", "write"] },
    },
    note: { attributes: { text: "string" }, permissions: ["read"] },
    admin: { permissions: ["enter"] },
  },
});

export interface Doc {
  id: string;
  org: string;
}

export declare const findDoc: (id: string) => Promise<Doc | undefined>;
export declare const findNote: (id: string) => { text: string } | null;

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<T>()(value)` compiles only when the value's type is `T`: not wider, not narrower, and not `any`. */
export declare function exactly<T>(): <V>(value: V, ...differs: Same<T, V> extends true ? [] : [never]) => void;
