#!/usr/bin/env node
import { reportFailure } from "./exit.js";
import { createProgram } from "./program.js";

// A message that cannot be shown must not stop the result.
process.stderr.on("error", () => {});

await createProgram().parseAsync().catch(reportFailure);
