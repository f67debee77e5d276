import { execFileSync } from "node:child_process";

/** The command-line tests run what users run. */
export default function setup() {
  execFileSync(process.execPath, [".config/build.mjs"], { stdio: "inherit" });
}
