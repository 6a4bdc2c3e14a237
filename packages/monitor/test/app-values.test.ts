// What the app hands to a monitor, and what it gets back, share nothing with the caller.
import { row, says, vouches, world } from "../../../test/support/world.ts";

const everyone = { grants: [{ to: ["authenticated"], permissions: ["read", "write"] }] };
const LOGIN = { issuer: "login", attributes: ["identity"] };

describe.each([
  ["identify", (parts, attributes) => world(parts).monitor.caller({ principal: { id: "corp/ann", attributes } })],
  ["the directory", (parts, attributes) => world(parts, { directory: () => ({ attributes }) }).as("ann")],
])("attributes from %s", (_name, callerWith) => {
  const parts = { ...everyone, forbids: [{ when: "has(principal.suspended) || 'eu' in principal.regions" }] };

  test("may be the getters of a class", async () => {
    class User {
      get suspended() {
        return true;
      }
    }
    expect((await callerWith(parts, {})).can("doc.read", row())).toBe(true);
    expect((await callerWith(parts, new User())).can("doc.read", row())).toBe(false);
  });

  test("are not a promise or a Map, which would read as none", async () => {
    for (const attributes of [Promise.resolve({ suspended: true }), new Map([["suspended", true]])]) {
      await expect(callerWith(parts, attributes)).rejects.toMatchObject({ code: "invalid_argument" });
    }
  });

  test("are copied", async () => {
    const regions = ["eu"];
    const ann = await callerWith(parts, { regions });
    regions.pop();
    expect(ann.can("doc.read", row())).toBe(false);
    expect(ann.explain("doc.read", row()).claims).toContainEqual(expect.objectContaining({ value: ["eu"] }));
  });
});

test("a principal is read when the caller is asked for", async () => {
  const { monitor } = world();
  const principal = { id: "" };
  const asked = ["corp/ann", "corp/bob"].map((id) => monitor.caller({ principal: Object.assign(principal, { id }) }));
  expect((await Promise.all(asked)).map(({ id }) => id)).toEqual(["corp/ann", "corp/bob"]);
});

test("changing an explanation does not change the cached tokens", async () => {
  const trust = [LOGIN, { issuer: "hr", attributes: ["limit"], delegate: 1 }];
  const { caller } = world({ trust }, { directory: () => undefined });
  const tokens = [
    says("login", "ann"),
    vouches("hr", "east", { attributes: ["limit"] }),
    says("east", "ann", { limit: 5 }),
  ];
  const { claims } = (await caller(...tokens)).explain("doc.read", row());
  claims.find(({ attribute }) => attribute === "trust").value.keys.keys.pop();
  expect((await caller(...tokens)).attributes).toEqual({ limit: 5 });
});

describe("fields", () => {
  const note = { permissions: ["read", "write", "audit"], fields: { secret: { read: "audit", write: "audit" } } };
  const ann = world({ ...everyone, types: { note } }).as("ann");

  test("a list of rows is not an object, so redact cannot pass it on whole", async () => {
    const caller = await ann;
    expect(caller.redact("note", { secret: 1 })).toEqual({});
    expect(() => caller.redact("note", [{ secret: 1 }])).toThrow("a list");
    expect(() => caller.can("note.read", [])).toThrow("a list");
  });

  test.each([new URLSearchParams("secret=1"), new Map([["secret", 1]]), Buffer.from('{"secret":1}')])(
    "changes that hide their fields are refused: %#",
    async (changes) => {
      const caller = await ann;
      expect(() => caller.canChange("note.write", {}, changes)).toThrow(
        expect.objectContaining({ code: "invalid_request" }),
      );
    },
  );
});
