import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeEach, describe, expect, it } from "vitest";
import { openOutput } from "../../src/node/write.js";
import { scratchFolder } from "../cli/scratch.js";

let folder: string;
const at = (name) => join(folder, name);
const read = (name) => fs.readFileSync(at(name), "utf8");
const write = async (path, text) => (await openOutput(path, []))(text);

beforeEach(() => {
  folder = scratchFolder();
  fs.writeFileSync(at("old.csv"), "old");
});

describe("an output file", () => {
  it("appears only when it is written, with nothing beside it", async () => {
    const writer = await openOutput(at("new.csv"), [at("old.csv"), at("missing.csv")]);
    expect(fs.readdirSync(folder)).toEqual(["old.csv"]);
    await writer("new");
    expect(fs.readdirSync(folder)).toEqual(["new.csv", "old.csv"]);
    expect(read("new.csv")).toBe("new");
  });

  it("keeps the mode of the file it replaces", async () => {
    fs.chmodSync(at("old.csv"), 0o600);
    await write(at("old.csv"), "new");
    expect([read("old.csv"), fs.statSync(at("old.csv")).mode & 0o777]).toEqual(["new", 0o600]);
  });

  it.each(["old.csv", "absent.csv"])("is written through a link to %s, which stays a link", async (target) => {
    fs.symlinkSync(target, at("link"));
    await write(at("link"), "new");
    expect([read(target), fs.readlinkSync(at("link"))]).toEqual(["new", target]);
  });

  it("is never an input, under any name", async () => {
    fs.symlinkSync("old.csv", at("soft"));
    fs.linkSync(at("old.csv"), at("hard"));
    fs.symlinkSync(".", at("here"));
    for (const name of ["old.csv", "./old.csv", "soft", "hard", "here/old.csv"]) {
      await expect(openOutput(`${folder}/${name}`, [at("old.csv")])).rejects.toThrow(/same file as the input/);
      await expect(openOutput(at("old.csv"), [`${folder}/${name}`])).rejects.toThrow(/same file as the input/);
    }
  });

  it.each([
    ["absent/new.csv", /no such file or directory\. Create its folder/],
    ["old.csv/new.csv", /not a directory/],
    [".", /not a folder/],
    ["absent/", /not a folder/],
  ])("is refused before any work when it is %s", async (name, message) => {
    await expect(openOutput(`${folder}/${name}`, [])).rejects.toThrow(message);
  });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  /** Replaces old.csv with 1 MB in a process of its own, after some shell and some JavaScript. */
  function writeInChild(shell, prelude) {
    const contents = `import { openOutput } from "./src/node/write.js";
      const write = await openOutput(${JSON.stringify(at("old.csv"))}, []);
      const writing = write("x".repeat(1e6));
      ${prelude};
      await writing;`;
    const options = { bundle: true, write: false, format: "esm", platform: "node" } as const;
    const input = buildSync({ stdin: { contents, resolveDir: "." }, ...options }).outputFiles[0].text;
    return spawnSync("bash", ["-c", `${shell}; exec "$0" --input-type=module`, process.execPath], { input });
  }

  it.each(["SIGINT", "SIGTERM"])("%s during a write leaves the old file and nothing else", (signal) => {
    expect(writeInChild(":", `process.kill(process.pid, "${signal}")`).signal).toBe(signal);
    expect([fs.readdirSync(folder), read("old.csv")]).toEqual([["old.csv"], "old"]);
  });

  it("a write that fails midway leaves the old file and nothing else", () => {
    expect(String(writeInChild("ulimit -f 8", "").stderr)).toMatch(/Cannot write to .*file too large/);
    expect([fs.readdirSync(folder), read("old.csv")]).toEqual([["old.csv"], "old"]);
  });

  it("a named pipe is written in place", async () => {
    execFileSync("mkfifo", [at("pipe")]);
    const [received] = await Promise.all([readFile(at("pipe"), "utf8"), write(at("pipe"), "new")]);
    expect([received, fs.statSync(at("pipe")).isFIFO()]).toEqual(["new", true]);
  });

  it("an open descriptor is written in place", async () => {
    const descriptor = fs.openSync(at("old.csv"), "a");
    await write(`/dev/fd/${descriptor}`, " and new");
    fs.closeSync(descriptor);
    expect(read("old.csv")).toBe("old and new");
  });

  it("/dev/null stays a device", async () => {
    await write("/dev/null", "new");
    expect(fs.statSync("/dev/null").isCharacterDevice()).toBe(true);
  });

  it("a full device is reported", async () => {
    await expect(write("/dev/full", "new")).rejects.toThrow(/no space left on device/);
  });
});
