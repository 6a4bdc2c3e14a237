import { expect, test } from "@jest/globals";
import { compareWithJose } from "./signature-cases.ts";

test("node:crypto and jose accept and refuse the same tokens, and slow keys are left to jose", async () => {
  const { counts, differences } = await compareWithJose(2500, 1);
  expect(differences).toEqual([]);
  const seen = Object.keys(counts);
  for (const name of ["RSA 2048", "RSA 2056", "P-256", "Ed25519", "secret"]) {
    for (const way of ["accepted directly", "refused directly", "accepted by jose", "refused by jose"]) {
      expect(seen).toContain(`${name}: ${way}`);
    }
  }
  expect(seen.filter((label) => /^(P-384|P-521|RSA 2040|RSA with e = 3): .*directly/.test(label))).toEqual([]);
  expect(seen.filter((label) => label.startsWith("RSA 2040: accepted"))).toEqual([]);
});
