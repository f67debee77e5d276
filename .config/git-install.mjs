// `npm install -g <git URL>` prepares a temporary clone with an inner `npm install` that inherits -g. That one
// installs no build tools, and replaces the package's destination, dependencies and all, by a link to the clone.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  unlinkSync,
} from "node:fs";
import { join } from "node:path";

const { env } = process;

function installTools(root) {
  if (["esbuild", "typescript"].every((tool) => existsSync(join(root, "node_modules", tool)))) return;
  if (!env.npm_execpath) throw new Error('the build tools are missing; run "npm ci"');
  const args = [env.npm_execpath, "ci", "--global=false", "--prefix", root, "--include=dev", "--ignore-scripts"];
  execFileSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] });
}

/** The outer npm is still unpacking dependencies through that link, so it goes before the clone is touched. */
function reclaimDestination(root) {
  if (!env._PACOTE_NO_PREPARE_ || !env.npm_config_global_prefix) return undefined;
  const destination = join(
    env.npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules/sbpgen",
  );
  if (!existsSync(destination) || realpathSync(destination) !== realpathSync(root)) return undefined;
  unlinkSync(destination);
  mkdirSync(destination, { recursive: true });
  rmSync(join(root, "node_modules"), { recursive: true, force: true, maxRetries: 10 });
  return destination;
}

/** Unlike cpSync, this does not mind the outer npm making the same folders at the same time. */
function copyOver(from, to) {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true }))
    (entry.isDirectory() ? copyOver : copyFileSync)(join(from, entry.name), join(to, entry.name));
}

function copyDependencies(root, destination) {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  for (const [path, { dev }] of Object.entries(packages)) {
    if (path && !dev) copyOver(join(root, path), join(destination, path));
  }
}

/** Does nothing in an ordinary checkout. */
export function mendGitInstall(root) {
  const destination = reclaimDestination(root);
  installTools(root);
  if (destination) copyDependencies(root, destination);
}
