// Lines of code, in any target.

export const WIDEST_LINE = 108;

/** A statement over as many lines as it needs. It is broken only at spaces. */
export function wrappedLine(
  line: string,
  { continued, indent }: { readonly continued: string; readonly indent: string },
): string[] {
  const lines = [""];
  for (const piece of line.split(/(?<=,) | (?![^[]*\])(?=[-+*/?:] |&& |\|\| |\.and\. |\.or\. )/)) {
    const last = lines[lines.length - 1];
    if (last && last.length + piece.length > WIDEST_LINE) lines.splice(-1, 1, last + continued, indent + piece);
    else lines[lines.length - 1] += last ? ` ${piece}` : piece;
  }
  return lines;
}

export const indented = (lines: readonly string[], by = "  "): string[] => lines.map((line) => line && by + line);
export const block = (head: string, body: readonly string[]): string[] => [`${head} {`, ...indented(body), "}"];

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Tells which names the lines use, other than as members. */
export function mentionedIn(lines: readonly string[]): (name: string) => boolean {
  const words = new Set(lines.flatMap((line) => line.replace(/\.[a-z]\w*/g, "").match(/\w+/g) ?? []));
  return (name) => words.has(name);
}
