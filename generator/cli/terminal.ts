import { once } from "node:events";
import { printable } from "../errors.js";

/** Short work stays silent. */
const QUIET_MILLISECONDS = 1000;

let progressShown = false;
let lastProgress = 0;
let started: number | undefined;

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** On a terminal one line that is rewritten; in a log a line a second at most. */
export function progress(message: string, forecast = false): void {
  if (forecast) {
    tell("note", message);
    return;
  }
  const now = 1000 * process.uptime();
  const { isTTY, columns } = process.stderr;
  started ??= now;
  if (now - started < QUIET_MILLISECONDS || now - lastProgress < (isTTY ? 50 : 1000)) return;
  lastProgress = now;
  clearProgress();
  process.stderr.write(isTTY ? `${message} …`.slice(0, (columns || 80) - 1) : `${message} …\n`);
  progressShown = isTTY;
}

export function print(text: string): void {
  clearProgress();
  process.stdout.write(text);
}

/** Long output, which waits for a slow reader. */
export async function printAll(pieces: Iterable<string>): Promise<void> {
  clearProgress();
  for (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, "drain");
}

export function tell(kind: "note" | "warning" | "error", message: string): void {
  clearProgress();
  process.stderr.write(`${kind}: ${printable(message)}\n`);
}
