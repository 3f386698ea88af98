import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { useThreads } from "../node/threads/threads.js";
import { joinLines, printable } from "../report/text.js";
import { inspect } from "./commands/inspect.js";
import { mean } from "./commands/mean.js";
import { median } from "./commands/median.js";
import { numberParser, outputOptions } from "./flags.js";
import { addReadingFlags } from "./reading-flags.js";
import { runSubcommand } from "./run.js";
import type { AnySubcommand } from "./subcommand.js";

const SUBCOMMANDS: AnySubcommand[] = [median, mean, inspect];

export function createProgram(): Command {
  // Commands inherit these settings, so they come first.
  const program = new Command("midcurve")
    .description("Find the typical curve in a set of time series.")
    .usage("<command> [file...] [options]")
    .version(manifest.version)
    .exitOverride()
    .configureHelp({ minWidthToWrap: 10, subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text, write) => write(joinLines(text.trimEnd().split("\n").map(printable))) })
    .showHelpAfterError("Run midcurve --help for the commands.");
  for (const subcommand of SUBCOMMANDS) addSubcommand(program, subcommand);
  const firstExamples = SUBCOMMANDS.flatMap((subcommand) => examplesOf(subcommand).slice(0, 1));
  return program.addHelpText(
    "after",
    `${examplesText(firstExamples)}\n\nFor a command's flags: midcurve median --help`,
  );
}

function addSubcommand(program: Command, subcommand: AnySubcommand): void {
  const command = program
    .command(subcommand.name)
    .summary(subcommand.summary)
    .description(subcommand.description)
    .argument("[file...]", "CSV files to pool; - or a pipe is standard input")
    .showHelpAfterError(`Run midcurve ${subcommand.name} --help for the flags.`)
    .addHelpText("after", examplesText(examplesOf(subcommand)))
    .action((files, flags) => {
      useThreads(flags.threads);
      return runSubcommand(subcommand, files, flags);
    });
  for (const option of subcommand.options) command.addOption(option);
  command.option(
    "--threads <n>",
    "how many cores to use; the result is the same (default: all)",
    numberParser("a whole number, 1 or more", (threads) => Number.isSafeInteger(threads) && threads >= 1),
  );
  for (const option of outputOptions(subcommand.table !== undefined)) command.addOption(option.helpGroup("Output:"));
  addReadingFlags(command);
}

function examplesOf({ name, examples }: AnySubcommand): string[] {
  return Object.entries(examples).map(([purpose, args]) => `  # ${purpose}\n  midcurve ${name} ${args}`);
}

function examplesText(examples: string[]): string {
  return `\nExamples:\n${examples.join("\n\n")}`;
}
