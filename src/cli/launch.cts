#!/usr/bin/env node
// Starts main.ts from one bundle and its compiled code, in half the time that loading modules takes.
// Compiled code from another version of Node is ignored. See scripts/build-command.mjs.
const fs: typeof import("node:fs") = require("node:fs");
const url: typeof import("node:url") = require("node:url");
const vm: typeof import("node:vm") = require("node:vm");

const filename = `${__dirname}/command.bundle`;
const cachedData = fs.readFileSync(`${__dirname}/command.cache`);
const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
script.runInThisContext()(require, url.pathToFileURL(__filename).href);
