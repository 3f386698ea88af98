import { closeSync, lstatSync, openSync, readlinkSync, realpathSync, rmSync, type Stats, statSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { dirname, isAbsolute, join, sep } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes a temporary file and renames it, so that `path` holds either its old contents or all of the new. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const target = followLinks(path);
  await withTemporaryFile(target, async (temporary) => {
    await fill(temporary, text, statSync(target, { throwIfNoEntry: false }));
    await rename(temporary, target);
  });
}

/** Throws what `replaceFile` would. Only making a file tells: permissions say too little, above all for root. */
export async function checkReplaceable(path: string): Promise<void> {
  await withTemporaryFile(followLinks(path), (temporary) => fill(temporary, ""));
}

async function fill(path: string, text: string, original?: Stats): Promise<void> {
  const file = await open(path, "r+");
  try {
    if (original) {
      // Only root can give a file away, and some file systems have no owners or modes.
      await file.chown(original.uid, original.gid).catch(() => {});
      await file.chmod(original.mode).catch(() => {});
    }
    await file.writeFile(text);
    if (text) await file.sync();
  } finally {
    await file.close();
  }
}

/** Where a chain of symbolic links ends, even if nothing is there yet. Renaming onto a link would replace the link. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const link = readlinkSync(path);
  // Not `join`, which would resolve ".." by the spelling of a path that may pass through linked folders.
  return followLinks(isAbsolute(link) ? link : dirname(path) + sep + link);
}

/** Signals are caught only while the file exists, since a handler would keep Ctrl-C waiting through a long solve. */
async function withTemporaryFile(beside: string, use: (path: string) => Promise<void>): Promise<void> {
  const name = `.midcurve-${process.pid}-${Date.now().toString(36)}.tmp`;
  const path = join(realpathSync.native(dirname(beside)), name);
  const cleanUp = (): void => {
    rmSync(path, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    closeSync(openSync(path, "wx"));
    await use(path);
  } finally {
    cleanUp();
  }
}
