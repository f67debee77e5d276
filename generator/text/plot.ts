import { printable } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { type ColourMap, colourMapSvg, type Rectangle } from "./colour-map.js";

export interface Series {
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly style?: "line" | "points" | "both" | "dashed";
}

export interface Panel {
  readonly title: string;
  readonly x: string;
  readonly y: string;
  readonly logarithmic?: boolean;
  /** Whether the x axis ends at round numbers, and not with the data. */
  readonly roomy?: boolean;
  readonly series: readonly Series[];
  readonly map?: ColourMap;
}

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/** With more curves than colours, they run from dark blue to yellow in their order, and a few stand for all in the legend. */
const RAMP = [
  [68, 1, 84],
  [49, 104, 142],
  [53, 183, 121],
  [220, 200, 30],
];
const MOST_LISTED = 5;

function rampAt(share: number): string {
  const k = Math.min(RAMP.length - 2, Math.floor(share * (RAMP.length - 1)));
  const rest = share * (RAMP.length - 1) - k;
  return `rgb(${RAMP[k].map((from, c) => Math.round(from + rest * (RAMP[k + 1][c] - from)))})`;
}

function listed(series: readonly Series[]): Series[] {
  const lines = series.filter(({ style }) => style !== "dashed");
  if (series.length <= COLOURS.length) return [...series];
  const count = Math.min(lines.length, MOST_LISTED);
  return [
    ...tabulate(count, (k) => lines[Math.round((k * (lines.length - 1)) / Math.max(1, count - 1))]),
    ...series.filter((some) => !lines.includes(some)),
  ];
}

/** The library keeps texts as the keys of plain objects. */
const label = (text: string): string => `${printable(text)}${text in Object.prototype ? "\u200b" : ""}`;

const [WIDTH, HEIGHT] = [520, 380];
const MOST_POINTS = 2000;

/** The lowest and the highest point of each stretch, so that a wiggle on a fine grid still shows. */
function thinned({ x, y }: Series): number[][] {
  const stretch = Math.ceil(x.length / MOST_POINTS);
  const kept = new Set([0]);
  for (let from = 0; from < x.length; from += stretch) {
    let [low, high] = [from, from];
    for (let j = from; j < Math.min(x.length, from + stretch); j++)
      [low, high] = [y[j] < y[low] ? j : low, y[j] > y[high] ? j : high];
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...kept.add(x.length - 1)].map((j) => [x[j], y[j]]);
}

function tick(value: number): string {
  const rounded = Number(value.toPrecision(8));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6)
    ? rounded.toExponential()
    : `${rounded}`;
}

function axis(name: string, gridIndex: number, upright: boolean, logarithmic?: boolean): object {
  const ink = { color: "#222" };
  return {
    type: logarithmic ? "log" : "value",
    scale: true,
    gridIndex,
    name: label(name),
    nameLocation: "middle",
    nameGap: upright ? 60 : 28,
    nameTextStyle: { ...ink, fontSize: 13 },
    axisLabel: {
      ...ink,
      formatter: logarithmic && upright ? (value: number) => value.toExponential(0) : tick,
      hideOverlap: true,
    },
    axisLine: { show: true, onZero: false, lineStyle: ink },
    splitLine: { lineStyle: { color: "#e4e4e4" } },
  };
}

/** Panels two abreast, as SVG on a white ground of its own, which keeps it legible on a dark page. */
export async function plot(panels: readonly Panel[]): Promise<string> {
  const { init } = await import("./charts.js");
  const columns = Math.min(2, panels.length);
  const [left, top] = [
    (k: number): number => (k % columns) * WIDTH,
    (k: number): number => Math.floor(k / columns) * HEIGHT,
  ];
  const area = (k: number): Rectangle => ({
    left: left(k) + 80,
    top: top(k) + 68,
    width: WIDTH - 108,
    height: HEIGHT - 122,
  });
  const range = (points?: ArrayLike<number>): object =>
    points ? { min: points[0], max: points[points.length - 1] } : {};
  const chart = init(null, null, {
    renderer: "svg",
    ssr: true,
    width: columns * WIDTH,
    height: top(panels.length - 1) + HEIGHT,
  });
  const names = [...new Set(panels.flatMap(({ series }) => series.map(({ name }) => name)))];
  chart.setOption({
    animation: false,
    backgroundColor: "#fff",
    textStyle: { fontFamily: "sans-serif" },
    title: panels.map(({ title }, k) => ({
      text: label(title),
      left: left(k) + 80,
      top: top(k) + 8,
      padding: 0,
      textStyle: { fontSize: 14, color: "#222", width: WIDTH - 90, overflow: "truncate" },
    })),
    legend: panels.map(({ series }, k) => ({
      data: listed(series).map(({ name }) => label(name)),
      left: left(k) + (series.length > 4 ? 20 : 80),
      top: top(k) + 30,
      width: WIDTH - 24,
      padding: 0,
      itemHeight: 8,
      itemWidth: 16,
      itemGap: 14,
      textStyle: { color: "#222" },
    })),
    grid: panels.map((_, k) => ({ ...area(k), outerBoundsMode: "none" })),
    xAxis: panels.map((panel, k) => ({
      ...axis(panel.x, k, false, panel.logarithmic),
      ...(panel.logarithmic ? { logBase: 2 } : panel.roomy ? {} : { min: "dataMin", max: "dataMax" }),
      ...range(panel.map?.x),
    })),
    yAxis: panels.map((panel, k) => ({ ...axis(panel.y, k, true, panel.logarithmic), ...range(panel.map?.y) })),
    series: panels.flatMap((panel, k) =>
      panel.series.map(({ style = "line", ...series }, at) => ({
        name: label(series.name),
        type: style === "points" ? "scatter" : "line",
        xAxisIndex: k,
        yAxisIndex: k,
        data: thinned(series).filter(([, y]) => !panel.logarithmic || y > 0),
        color:
          panel.series.length <= COLOURS.length
            ? COLOURS[names.indexOf(series.name) % COLOURS.length]
            : style === "dashed"
              ? "#000000"
              : rampAt(at / (panel.series.length - 1)),
        symbol: style === "points" || style === "both" ? "circle" : "none",
        symbolSize: 7,
        lineStyle: { width: 1.6, type: style === "dashed" ? "dashed" : "solid" },
        silent: true,
      })),
    ),
  });
  const svg = chart.renderToSVGString();
  chart.dispose();
  const maps = panels.flatMap(({ map }, k) => (map ? `${colourMapSvg(map, area(k), tick)}\n` : []));
  // Its ids count the charts of the process, and would make the same plot differ.
  return `${svg
    .replace(/<\/svg>\s*$/, (end) => maps.join("") + end)
    .replace(/<style.*<\/style>/s, "")
    .replace(/ class="zr[^"]*"| ecmeta_\w+="[^"]*"/g, "")
    .replace(/(id="|url\(#)zr\d+/g, "$1plot")}\n`;
}
