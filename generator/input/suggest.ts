import { distance } from "fastest-levenshtein";

const sorted = (text: string): string => [...text].sort().join("");

/** Whether a name is a slip of the fingers for another, and not likely to be a different thing that is spelt alike. */
function isSlipFor(name: string, other: string): boolean {
  const [a, b] = [name.toLowerCase(), other.toLowerCase()];
  // u_x is not u, k1 is not k2, and T is not t.
  if (name.length < 4 || /_[xt]+$/.test(name) || a.replace(/\D/g, "") !== b.replace(/\D/g, "")) return false;
  return distance(a, b) <= (name.length >= 7 || sorted(a) === sorted(b) ? 2 : 1);
}

/** What to say after "unknown name": the one that it is a slip for, or else those that there are. */
export function suggestion(name: string, known: readonly string[]): string {
  const near =
    name.length > 100
      ? []
      : known.filter((other) => isSlipFor(name, other)).sort((a, b) => distance(name, a) - distance(name, b));
  return near.length > 0
    ? `did you mean "${near[0]}"?`
    : `it must be one of ${known.slice(0, 30).join(", ")}${known.length > 30 ? ", …" : ""}`;
}
