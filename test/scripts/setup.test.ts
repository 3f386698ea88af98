import { spawnSync } from "node:child_process";
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { scratchFolder } from "../cli/scratch.js";

// A tiny project whose npm and build only say that they ran.
describe.skipIf(process.platform === "win32")("setup", () => {
  let project: string;
  const at = (name) => join(project, name);

  function put(name, text) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), text, { mode: 0o755 });
  }

  function setup() {
    const env = { PATH: `${at("bin")}:${process.env.PATH}` };
    const run = spawnSync(process.execPath, [resolve("scripts/setup.mjs")], { cwd: project, env, encoding: "utf8" });
    return { status: run.status, steps: run.stderr.match(/^(installed|built)$/gm) };
  }

  beforeEach(() => {
    project = scratchFolder();
    const packages = { "": {}, "node_modules/a": { version: "2.0.0" }, "node_modules/b": { optional: true } };
    put("package-lock.json", JSON.stringify({ packages }));
    put("node_modules/.package-lock.json", "{}");
    put("node_modules/a/package.json", '{ "version": "2.0.0" }');
    put("scripts/build.mjs", 'console.log("built");');
    put("bin/npm", "#!/bin/sh\necho installed");
  });

  it("only builds when the dependencies are up to date", () => {
    expect(setup()).toEqual({ status: 0, steps: ["built"] });
  });

  it.each(["node_modules", "node_modules/a", "node_modules/.package-lock.json"])(
    "installs when %s is missing",
    (name) => {
      rmSync(at(name), { recursive: true });
      expect(setup()).toEqual({ status: 0, steps: ["installed", "built"] });
    },
  );

  it("installs when a version is not the lock file's", () => {
    put("node_modules/a/package.json", '{ "version": "1.0.0" }');
    expect(setup().steps).toEqual(["installed", "built"]);
  });

  it("leaves a linked node_modules alone, even an outdated one", () => {
    rmSync(at("node_modules/a"), { recursive: true });
    renameSync(at("node_modules"), at("elsewhere"));
    symlinkSync("elsewhere", at("node_modules"));
    expect(setup().steps).toEqual(["built"]);
  });

  it("stops when the install fails", () => {
    rmSync(at("node_modules"), { recursive: true });
    put("bin/npm", "#!/bin/sh\nexit 7");
    expect(setup()).toEqual({ status: 7, steps: null });
  });
});
