// Reads and writes files for every command. A failure of the file system becomes a message that names its cure, no
// input is written over, and no file is ever left half written.

import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, quoted } from "../errors.js";
import { checkFileSize } from "../input/text.js";
import { LIMITS } from "../limits.js";

/** By the error codes of the system. */
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder; check the path",
  EISDIR: "it is a folder; name a file",
  ENOTDIR: "a part of the path is a file and not a folder; choose another path",
  EEXIST: "a file is in the way; move it or choose another path",
  EACCES: "permission denied; check the permissions or choose another path",
  EPERM: "permission denied; check the permissions or choose another path",
  EROFS: "the file system is read-only; choose another path",
  ENOSPC: "the disk is full; make room",
  ENAMETOOLONG: "the path is too long; choose another",
};

const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Runs `work`, and turns a failure of the file system into an error for the user. */
export function onFiles<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    throw new InputError(`${action}: ${CAUSES[code] ?? (error as Error).message}`);
  }
}

const STANDARD_INPUT_FILE = 0;
const PAUSE_MILLISECONDS = 10;

/** Reads what there is. A pipe or a terminal that another program has made non-blocking is waited for. */
function readSome(file: number, bytes: Buffer, start: number): number {
  for (;;) {
    try {
      return readSync(file, bytes, start, bytes.length - start, null);
    } catch (error) {
      // On Windows the end of a pipe is an error.
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
}

function readOpenFile(file: number, most: number): Buffer {
  const stats = fstatSync(file);
  // A pipe has no size. One byte more than a file's size lets the read meet its end.
  const bytes = Buffer.allocUnsafe(stats.isFile() ? Math.min(most, stats.size + 1) : most);
  let length = 0;
  while (length < bytes.length) {
    const count = readSome(file, bytes, length);
    if (count === 0) break;
    length += count;
  }
  return bytes.subarray(0, length);
}

/** At most `most` bytes from the start of a file, which may be a pipe. */
export function readStart(path: string, most: number): Buffer {
  const file = openSync(path, "r");
  try {
    return readOpenFile(file, most);
  } finally {
    closeSync(file);
  }
}

/** All of standard input, which is refused if it is past the limit on size. */
export function readStandardInput(): Uint8Array {
  const bytes = onFiles("cannot be read", () => readOpenFile(STANDARD_INPUT_FILE, LIMITS.fileBytes + 1));
  checkFileSize(bytes.length);
  return bytes;
}

/** The whole of a file, which is refused if it is past the limit on size. */
export function readInput(path: string): Uint8Array {
  const bytes = onFiles("cannot be read", () => readStart(path, LIMITS.fileBytes + 1));
  checkFileSize(bytes.length);
  return bytes;
}

/** The same for two paths of one file, also through a link. */
function identityOf(path: string): string {
  if (!existsSync(path)) return resolve(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev} ${ino}`;
}

/** Refuses, before any long work, an output file that is a folder or one of the `others`. */
export function checkOutput(path: string | undefined, others: readonly (string | undefined)[]): void {
  if (path === undefined) return;
  if (path === "" || (existsSync(path) && !statSync(path).isFile()))
    throw new InputError(`${quoted(path)}: is not a plain file; name one to write`);
  if (others.some((other) => other !== undefined && identityOf(other) === identityOf(path))) {
    throw new InputError(
      `${path}: is also given as another file of this command, and is not overwritten; choose another name`,
    );
  }
}

/** A file is first written under a hidden name that has the id of the process. */
const temporaryFor = (path: string): string => join(dirname(path), `.${basename(path)}.sbpgen-${process.pid}.tmp`);
const TEMPORARY = /^\..+\.sbpgen-(\d+)\.tmp$/;

/**
 * Refuses, before any long work, a file that `writeAll` could not write. Only an attempt shows that for sure, so an
 * empty file is made and removed in the nearest folder that exists.
 */
export function checkWritable(path: string | undefined): void {
  if (path === undefined) return;
  if (/[/\\]$/.test(path)) throw new InputError(`${path}: cannot be written: ${CAUSES.EISDIR}`);
  onFiles(`${path}: cannot be written`, () => {
    let folder = dirname(resolve(path));
    while (!lstatSync(folder, { throwIfNoEntry: false }) && folder !== dirname(folder)) folder = dirname(folder);
    const trial = temporaryFor(join(folder, basename(path)));
    writeFileSync(trial, "");
    rmSync(trial);
  });
}

function isRunning(pid: number): boolean {
  try {
    // The signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}

/** Whether this is a temporary file of a run that was killed. Such a run may have had the id that this one has. */
export function isAbandoned(name: string): boolean {
  const match = TEMPORARY.exec(name);
  if (!match) return false;
  const pid = Number(match[1]);
  return pid === process.pid || !isRunning(pid);
}

/** Writes every file beside its place before it moves any there, so that a failed write leaves the old ones whole. */
export function writeAll(files: readonly { readonly path: string; readonly content: string }[]): void {
  const staged: { path: string; temporary: string }[] = [];
  try {
    for (const { path, content } of files) {
      onFiles(`${path}: cannot be written`, () => {
        mkdirSync(dirname(path), { recursive: true });
        const temporary = temporaryFor(path);
        staged.push({ path, temporary });
        writeFileSync(temporary, content);
      });
    }
    for (const { path, temporary } of staged) onFiles(`${path}: cannot be written`, () => renameSync(temporary, path));
  } catch (error) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    throw error;
  }
}
