#!/usr/bin/env node
import { loadSubcommands } from "./commands.js";
import { reportFailure } from "./exit.js";
import { createProgram } from "./program.js";

// A message that cannot be shown must not stop the result.
process.stderr.on("error", () => {});

await createProgram(await loadSubcommands(process.argv[2]))
  .parseAsync()
  .catch(reportFailure);
