import { describe, expect, test } from "vitest";
import { designOf } from "../../generator/closure/design.js";
import { stiffness } from "../../generator/closure/stiffness.js";
import { derive, readClosure } from "../../generator/index.js";
import { text } from "../support/exact.js";
import { TABLES, tablesIn } from "../support/tables.js";

describe.skipIf(!TABLES)("against the published tables", () => {
  const tables = tablesIn("published").map(({ name, content }) => ({ name, ...readClosure(content) }));
  const standard = [
    ...[2, 3, 4, 5, 6, 7, 8, 9].map((upwind) => ({ upwind })),
    ...[2, 4, 6, 8].map((central) => ({ central })),
  ];

  test.each(standard)("%j has their norm, and at most 1.1 times the least stiffness", (request) => {
    const closure = derive(request);
    const key = ({ interior, norm }) => `${interior.offset} ${text(interior.coefficients)} ${norm.length}`;
    const peers = tables.filter((table) => key(table) === key(closure) && !table.name.includes("blocknorm"));
    expect(peers.length).toBeGreaterThan(0);
    for (const { norm } of peers) expect(text(closure.norm)).toEqual(text(norm));
    expect(closure.stiffness).toBeLessThan(1.1 * Math.min(...peers.map((peer) => stiffness(designOf(peer)))));
  });
});
