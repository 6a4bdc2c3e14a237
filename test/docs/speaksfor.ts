// The `speaksfor` command, from source.
import { main } from "@speaksfor/cli";

process.exitCode = await main(process.argv.slice(2));
