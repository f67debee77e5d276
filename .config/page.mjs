// Builds dist/sbpgen.html, which holds its style, its script and the library.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { licencesOf, NODE_MODULES, rawImports, readText, root, without } from "./bundling.mjs";

const bundled = (name) =>
  build({
    absWorkingDir: root,
    entryPoints: [`generator/page/${name}`],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2022",
    logLevel: "error",
    plugins: [rawImports, without(NODE_MODULES)],
  });

export async function buildPage() {
  const [style, main, worker] = await Promise.all(["style.css", "main.ts", "worker.ts"].map(bundled));
  const licences = `sbpgen\n\n${readText(join(root, "LICENSE"))}\n${licencesOf(worker)}`;
  const packed = gzipSync(worker.outputFiles[0].contents).toString("base64");
  const parts = {
    style: `<style>${style.outputFiles[0].text}</style>`,
    licences: `<pre tabindex="0">${licences.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</pre>`,
    scripts: `<script id="worker" type="text/plain">${packed}</script>\n<script>${main.outputFiles[0].text}</script>`,
  };
  const page = readText(join(root, "generator/page/index.html")).replace(/<!-- (\w+) -->/g, (_, name) => parts[name]);
  writeFileSync(join(root, "dist/sbpgen.html"), page);
}
