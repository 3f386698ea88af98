// Runs the product and its peers, each in a process of its own. A runner takes METHOD FILE CURVES TIMES P TOLERANCE
// REPEATS, and prints JSON with the `curve` it found and the `seconds` that each repeat took.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { median } from "simple-statistics";
import { score } from "./data.mjs";

const REPEATS = 5;
const SAME_OBJECTIVE = 1e-9;
const TOLERANCES = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10];

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
// Debian's packages belong to the system's Python, which another on the path would hide.
const PYTHON = process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
const RUNNERS = { python: [PYTHON, beside("peers.py")], r: ["Rscript", beside("peers.R")] };
const CLI = beside("../../dist/cli.js");
const REPORT_MEMORY = `data:text/javascript,import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>console.error(process.resourceUsage().maxRSS))`;

function run([command, ...args]) {
  const start = performance.now();
  const result = spawnSync(command, args.map(String), { encoding: "utf8", maxBuffer: 2 ** 30 });
  const wall = (performance.now() - start) / 1000;
  if (result.status === 0) return { ...result, wall };
  const absent = result.error?.code === "ENOENT" || /No module named|there is no package/.test(result.stderr);
  throw Object.assign(new Error(`${command} ${args.join(" ")}: ${result.error ?? result.stderr}`), { absent });
}

const wallTime = (command, repeats = REPEATS) => median(Array.from({ length: repeats }, () => run(command).wall));
const megabytes = ({ stderr }) => (Number(stderr.trim().split("\n").at(-1)) * 1024) / 1e6;

/** A library call, repeated in one process. The first run includes compilation and fresh memory. */
export function timeLibrary(method, path, { curves, times }, p = 2) {
  const result = run([
    process.execPath,
    "--import",
    REPORT_MEMORY,
    beside("product.mjs"),
    method,
    path,
    curves,
    times,
    p,
    0,
    REPEATS,
  ]);
  const { seconds, ...rest } = JSON.parse(result.stdout);
  return { ...rest, seconds: median(seconds), first: seconds[0], megabytes: megabytes(result) };
}

/** The whole command, from start to exit. */
export function timeCommand(args, repeats = REPEATS) {
  const result = run([process.execPath, "--import", REPORT_MEMORY, CLI, ...args, "--json"]);
  const { values, iterations } = JSON.parse(result.stdout);
  const seconds = wallTime([process.execPath, CLI, ...args], repeats);
  return { curve: values?.[0], iterations, seconds, megabytes: megabytes(result) };
}

export function timeBareNode(repeats) {
  return wallTime([process.execPath, "-e", "0"], repeats);
}

/** A peer at the loosest tolerance that reaches `objective`. It is told the answer, so to speak, and proves nothing. */
export function timePeer({ runner, method, isCommand }, path, data, p, objective) {
  const command = (tolerance, repeats) => [
    ...RUNNERS[runner],
    method,
    path,
    data.curves,
    data.times,
    p,
    tolerance,
    repeats,
  ];
  try {
    const tolerance = TOLERANCES.find((tolerance) => {
      const { curve } = JSON.parse(run(command(tolerance, 1)).stdout);
      const excess = score(data, curve, p) / objective - 1;
      if (excess < -SAME_OBJECTIVE) throw new Error(`${method} beats the certified objective by ${-excess}`);
      return excess <= SAME_OBJECTIVE;
    });
    if (tolerance === undefined) return { failure: "never reaches the objective" };
    if (isCommand) return { seconds: wallTime(command(tolerance, 1)) };
    return { seconds: median(JSON.parse(run(command(tolerance, REPEATS)).stdout).seconds) };
  } catch (error) {
    if (error.absent) return { failure: "absent" };
    throw error;
  }
}
