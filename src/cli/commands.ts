import type { AnySubcommand } from "./subcommand.js";

const LOADERS: Record<string, () => Promise<AnySubcommand>> = {
  median: async () => (await import("./commands/median.js")).median,
  mean: async () => (await import("./commands/mean.js")).mean,
  compare: async () => (await import("./commands/compare.js")).compare,
  outliers: async () => (await import("./commands/outliers.js")).outliers,
  cluster: async () => (await import("./commands/cluster.js")).cluster,
  report: async () => (await import("./commands/report.js")).report,
  inspect: async () => (await import("./commands/inspect.js")).inspect,
};

/** The command of that name, or else all. Loading only one keeps the start quick. */
export function loadSubcommands(name = ""): Promise<AnySubcommand[]> {
  const loaders = Object.hasOwn(LOADERS, name) ? [LOADERS[name]] : Object.values(LOADERS);
  return Promise.all(loaders.map((load) => load()));
}
