// Draws the comparison as an SVG of stacked bars.
import type { Figures } from "./compare.js";

export interface Panel {
  readonly title: string;
  readonly bars: readonly (readonly [name: string, figures: Figures])[];
}

const PARTS = [
  { key: "clientMs", label: "client", color: "#b9bfd4" },
  { key: "ownMs", label: "compositor", color: "#6a4df4" },
  { key: "hostMs", label: "host", color: "#1fb8a2" },
] as const;

const [PANEL_WIDTH, PANEL_HEIGHT, LABEL_WIDTH, BAR_WIDTH, ROW, TOP] = [420, 124, 70, 280, 22, 44];

function drawPanel({ title, bars }: Panel): string {
  const longest = Math.max(...bars.map(([, { totalMs }]) => totalMs));
  const rows = bars.map(([name, figures], index) => {
    const y = 12 + index * ROW;
    let x = LABEL_WIDTH;
    const parts = PARTS.map(({ key, color }) => {
      const width = (figures[key] / longest) * BAR_WIDTH;
      x += width;
      return `<rect x="${(x - width).toFixed(1)}" y="${y}" width="${width.toFixed(1)}" height="16" fill="${color}"/>`;
    });
    const text = (left: number, words: string): string =>
      `<text x="${left.toFixed(1)}" y="${y + 13}" font-weight="${name === "mullion" ? "bold" : "normal"}">${words}</text>`;
    return [text(0, name), ...parts, text(x + 6, figures.totalMs.toFixed(2))].join("");
  });
  return [`<text font-size="14">${title}</text>`, ...rows].join("\n");
}

/** Two panels in each row, each with a scale of its own. */
export function drawChart(panels: readonly Panel[]): string {
  const [width, height] = [2 * PANEL_WIDTH + 20, TOP + Math.ceil(panels.length / 2) * PANEL_HEIGHT + 10];
  const legend = PARTS.map(
    ({ label, color }, index) =>
      `<rect x="${440 + index * 120}" y="13" width="14" height="14" fill="${color}"/><text x="${460 + index * 120}" y="25">${label}</text>`,
  );
  const drawn = panels.map((panel, index) => {
    const [x, y] = [16 + (index % 2) * PANEL_WIDTH, TOP + 16 + Math.floor(index / 2) * PANEL_HEIGHT];
    return `<g transform="translate(${x} ${y})">\n${drawPanel(panel)}\n</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#1b1e2e">
<title>CPU milliseconds for each frame</title>
<rect width="100%" height="100%" fill="white"/>
<text x="16" y="26" font-size="15" font-weight="bold">CPU milliseconds a frame (less is better)</text>
${[...legend, ...drawn].join("\n")}
</svg>
`;
}
