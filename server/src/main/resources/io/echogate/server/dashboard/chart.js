import { colour, make } from "./page.js";

const COLOURS = 8;
const HEIGHT = 190;
const FONT = "11px system-ui, sans-serif";

/** Errors below this are rounding. */
const FLOOR = 1e-18;

/** A uPlot chart that fills its container, follows the theme, and keeps a bounded number of rows. */
export class Chart {
  /** @type {import("uplot") | undefined} */
  #plot;
  /** @type {(number | null)[][]} */
  #columns = [];
  #logarithmic = false;
  #container;

  #height;

  /**
   * @param {HTMLElement} container
   * @param {number} height in pixels
   */
  constructor(container, height = HEIGHT) {
    this.#height = height;
    this.#container = container;
    new ResizeObserver(() => requestAnimationFrame(() => this.#plot?.setSize(this.#size()))).observe(container);
    document.addEventListener("theme", () => this.#plot?.redraw(false, true));
  }

  /** @returns {{width: number, height: number}} */
  #size() {
    return { width: Math.max(200, this.#container.clientWidth), height: this.#height };
  }

  /**
   * Starts afresh. With envelopes, a row has each name's value, then each minimum, then each maximum.
   * @param {ChartSpec} spec
   */
  reset(spec) {
    const count = spec.names.length;
    const lines = spec.names.map((_, i) => ({
      stroke: () => colour(`c${i % COLOURS}`),
      width: 1.6,
      points: { show: spec.counted === true, size: 5 },
      ...(spec.stairs && uPlot.paths.stepped && { paths: uPlot.paths.stepped({ align: 1 }) }),
    }));
    const edges = spec.envelopes ? [...lines, ...lines].map((line) => ({ ...line, width: 0 })) : [];
    const legend = make("div", ...spec.names.map(swatch));
    legend.className = "legend";
    this.#plot?.destroy();
    this.#container.replaceChildren(legend);
    this.#columns = Array.from({ length: 1 + count + edges.length }, () => []);
    this.#logarithmic = spec.logarithmic === true;
    this.#plot = new uPlot(
      {
        ...this.#size(),
        padding: [8, 14, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false, range: (_, low, high) => [low, high > low ? high : low + 1] },
          y: spec.logarithmic ? { range: wholeDecades } : {},
        },
        axes: [
          {
            ...axis(spec.x),
            size: 24,
            space: 70,
            ...(spec.counted && { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000] }),
          },
          {
            ...axis(spec.y),
            size: 46,
            space: 24,
            ...(spec.logarithmic && {
              incrs: [1, 2, 3, 4, 5, 10],
              values: (_, ticks) => ticks.map((tick) => `1e${tick}`),
            }),
          },
        ],
        series: [{}, ...lines, ...edges],
        bands: spec.envelopes
          ? lines.map((line, i) => ({ series: [1 + 2 * count + i, 1 + count + i], fill: () => `${line.stroke()}40` }))
          : [],
      },
      this.#data(),
      this.#container,
    );
  }

  /** @returns {import("uplot").AlignedData} */
  #data() {
    return /** @type {import("uplot").AlignedData} */ (this.#columns);
  }

  /**
   * @param {number} x
   * @param {(number | undefined)[]} values
   * @param {number} [keep] the most rows
   */
  add(x, values, keep = Number.POSITIVE_INFINITY) {
    const drawn = values.map((value) =>
      value !== undefined && this.#logarithmic ? Math.log10(Math.max(FLOOR, value)) : value,
    );
    this.#columns.forEach((column, c) => {
      column.push(c === 0 ? x : (drawn[c - 1] ?? null));
      if (column.length > keep) column.shift();
    });
  }

  draw() {
    this.#plot?.setData(this.#data());
  }
}

/** @type {(name: string, index: number) => HTMLElement} */
function swatch(name, index) {
  const mark = make("i");
  mark.style.background = `var(--c${index % COLOURS})`;
  return make("span", mark, name);
}

/** @type {import("uplot").Range.Function} */
const wholeDecades = (_, low, high) => [Math.floor((low ?? -12) - 0.1), Math.min(0, Math.ceil((high ?? 0) + 0.1))];

/** @type {(label: string) => import("uplot").Axis} */
const axis = (label) => ({
  label,
  labelSize: 16,
  font: FONT,
  labelFont: FONT,
  stroke: () => colour("muted"),
  grid: { stroke: () => colour("grid"), width: 1 },
  ticks: { show: false },
});
