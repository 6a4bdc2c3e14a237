import { ASYMMETRIC_ALGORITHMS } from "@speaksfor/core";
import { type Command, Option } from "commander";
import { calculateJwkThumbprint, exportJWK, generateKeyPair } from "jose";
import { writeNew } from "../input.ts";
import { print } from "../output.ts";

export const DEFAULT_KEY = "dev-key.json";

export function registerKeys(program: Command): void {
  program
    .command("keys")
    .description("make a signing key for development, and print its public half for a policy")
    .option("-o, --out <file>", "where to write the private key", DEFAULT_KEY)
    .addOption(new Option("--algorithm <name>", "how it signs").choices(ASYMMETRIC_ALGORITHMS).default("ES256"))
    .action(async ({ out, algorithm: alg }: { out: string; algorithm: string }, command: Command) => {
      const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true });
      const jwk = await exportJWK(publicKey);
      const labels = { kid: await calculateJwkThumbprint(jwk), alg };
      await writeNew(out, `${JSON.stringify({ ...(await exportJWK(privateKey)), ...labels }, null, 2)}\n`, 0o600);
      const keys = { keys: [{ ...jwk, ...labels }] };
      print(command, { files: [out], keys }, [
        `# The private key is in ${out}. Keep it out of version control.`,
        "# Give an issuer of your development policy this line:",
        `keys: ${JSON.stringify(keys)}`,
      ]);
    });
}
