// Writes dist/. The code is bundled because loading one module per source file would triple the command's start-up.
// --no-types skips the declarations, which take most of the time.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import "./build-kernel.mjs";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    index: "src/index.ts",
    node: "src/node/index.ts",
    report: "src/report/index.ts",
    cli: "src/cli/main.ts",
    "cli-worker": "src/cli/worker.ts",
    worker: "src/node/threads/worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "node20",
  packages: "external",
  external: ["node:*"],
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);

if (!process.argv.includes("--no-types")) {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
}
