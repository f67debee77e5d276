import { tabulate } from "../exact/matrix.js";

/** A field on a grid, whose points may be uneven. */
export interface ColourMap {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly at: (i: number, j: number) => number;
}

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** Okabe and Ito's blue and vermilion, with white between. */
const STOPS = [
  [0, 50, 100],
  [0, 114, 178],
  [255, 255, 255],
  [213, 94, 0],
  [110, 35, 0],
];
const LEVELS = 65;
/** The side of a cell in the picture. */
const CELL = 2;

function colourAt(part: number): string {
  const place = part * (STOPS.length - 1);
  const k = Math.min(STOPS.length - 2, Math.floor(place));
  const channels = STOPS[k].map((from, c) => Math.round(from + (place - k) * (STOPS[k + 1][c] - from)));
  return `#${channels.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** For each of so many cells, the point before its middle and the part of the way to the next. */
function samplesOf(points: ArrayLike<number>, cells: number): [number, number][] {
  let j = 0;
  return tabulate(cells, (k) => {
    const place = points[0] + ((k + 0.5) / cells) * (points[points.length - 1] - points[0]);
    while (j < points.length - 2 && points[j + 1] < place) j++;
    return [j, (place - points[j]) / (points[j + 1] - points[j])];
  });
}

/** SVG for a field within a rectangle, with its scale above. Each colour is one path, which keeps the file small. */
export function colourMapSvg(
  { x, y, at }: ColourMap,
  { left, top, width, height }: Rectangle,
  label: (value: number) => string,
): string {
  const columns = samplesOf(x, width / CELL);
  const rows = samplesOf(y, height / CELL)
    .reverse()
    .map(([j, t]) =>
      columns.map(
        ([i, s]) =>
          (1 - t) * ((1 - s) * at(i, j) + s * at(i + 1, j)) + t * ((1 - s) * at(i, j + 1) + s * at(i + 1, j + 1)),
      ),
    );
  let [least, most] = [at(0, 0), at(0, 0)];
  for (let i = 0; i < x.length; i++)
    for (let j = 0; j < y.length; j++) [least, most] = [Math.min(least, at(i, j)), Math.max(most, at(i, j))];
  // Zero is white if the field has both signs.
  const [low, high] = least < 0 && most > 0 ? [-Math.max(-least, most), Math.max(-least, most)] : [least, most];
  const paths = tabulate(LEVELS, () => "");
  for (const [row, values] of rows.entries()) {
    const levels = values.map((value) =>
      Math.round((LEVELS - 1) * (high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5)),
    );
    for (let from = 0, to = 1; from < levels.length; from = to++) {
      while (levels[to] === levels[from]) to++;
      paths[levels[from]] += `M${from} ${row}h${to - from}`;
    }
  }
  const stroked = (path: string, level: number): string =>
    path ? `<path stroke="${colourAt(level / (LEVELS - 1))}" d="${path}"/>` : "";
  const [bar, middle] = [top - 22, left + width / 2];
  const text = (value: number, side: number): string =>
    `<text x="${middle + side * (LEVELS + 6)}" y="${bar + 4}" text-anchor="${side < 0 ? "end" : "start"}" font-size="12" font-family="sans-serif" fill="#222">${label(Number(value.toPrecision(4)))}</text>`;
  return [
    `<g transform="translate(${left} ${top + CELL / 2}) scale(${CELL})" shape-rendering="crispEdges">${paths.map(stroked).join("")}</g>`,
    `<g stroke-width="12" shape-rendering="crispEdges">${paths.map((_, level) => stroked(`M${middle - LEVELS + 2 * level} ${bar}h2`, level)).join("")}</g>`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="none" stroke="#222"/>`,
    text(low, -1),
    text(high, 1),
  ].join("\n");
}
