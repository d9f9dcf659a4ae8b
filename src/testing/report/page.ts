// Evidence as one HTML file that needs no network.
import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { FileError, messageOf } from "../../errors.js";
import type { Image } from "../../index.js";
import type { Evidence, Mismatch, Witness } from "./evidence.js";

/** How a test or a run ended. */
export interface Conclusion {
  readonly title: string;
  /** Such as "Failed". */
  readonly outcome: string;
  readonly failed: boolean;
  readonly errors: readonly string[];
}

/** Markup that is safe as it stands. */
class Markup {
  constructor(readonly source: string) {}
}

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; --line: #8884; }
body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2rem; border-bottom: 1px solid var(--line); }
.failed { color: #d33; } .passed { color: #292; }
pre { margin: 0.5rem 0; padding: 0.7rem; max-height: 28rem; overflow: auto; white-space: pre-wrap; background: #8881; }
img { display: block; max-width: 100%; outline: 1px solid var(--line); }
figure { margin: 0; } figcaption { opacity: 0.7; font-size: 0.85rem; }
#strip { display: flex; gap: 0.5rem; overflow-x: auto; padding: 0.5rem 2px; }
#strip button { flex: none; width: 9rem; padding: 0; border: 0; background: none; cursor: pointer; }
#strip [aria-pressed="true"] img { outline: 3px solid #38f; }
.comparison { width: fit-content; max-width: 100%; }
.comparison input { width: 100%; margin: 0; }
.layers { display: grid; } .layers img { grid-area: 1 / 1; }
.actual { clip-path: inset(0 0 0 var(--split, 50%)); }
.sides { display: flex; justify-content: space-between; gap: 1rem; }
summary { cursor: pointer; font-weight: 600; }`;

const SCRIPT = `
for (const slider of document.querySelectorAll(".comparison input")) {
  slider.oninput = () => slider.parentNode.style.setProperty("--split", slider.value + "%");
}
const stills = [...document.querySelectorAll("#strip button")];
for (const still of stills) {
  still.onclick = () => {
    for (const other of stills) other.setAttribute("aria-pressed", other === still);
    document.querySelector("#shown").src = still.querySelector("img").src;
  };
}
stills.at(-1)?.click();
document.querySelector("#strip")?.scrollTo(1e6, 0);
for (const log of document.querySelectorAll(".log")) log.scrollTop = log.scrollHeight;`;

export async function writeReport(path: string, evidence: Evidence, conclusion: Conclusion): Promise<void> {
  const { source } = await pageOf(evidence, conclusion);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, source);
  } catch (cause) {
    throw new FileError(`Cannot write the report to ${path}: ${messageOf(cause)}`, { cause });
  }
}

async function pageOf(evidence: Evidence, { title, outcome, failed, errors }: Conclusion): Promise<Markup> {
  const at = (time: number): string => `${((time - evidence.began) / 1000).toFixed(3)} s`;
  const log = (entries: readonly { time: number; text: string }[]): string =>
    entries.map(({ time, text }) => `${at(time).padStart(10)}  ${text}`).join("\n");
  const stills = await Promise.all(
    evidence.film.stills.map(
      async ({ time, title, image }) =>
        html`<button type="button">${await picture(image, title)}<figcaption>${at(time)}</figcaption></button>`,
    ),
  );
  const hash = createHash("sha256").update(SCRIPT).digest("base64");
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  return html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${title}</title><style>${new Markup(STYLE)}</style>
<h1>${title}</h1>
<p><b class="${failed ? "failed" : "passed"}">${outcome}</b> after ${at(Date.now())}</p>
${errors.map((error) => html`<pre class="error">${error}</pre>`)}
${await Promise.all(evidence.mismatches.map(comparison))}
<h2>The last frames</h2>
${stills.length > 0 ? html`<div id="strip">${stills}</div><img id="shown" alt="The chosen frame">` : "No window was open."}
<h2>Actions</h2><pre class="log" id="actions">${log(evidence.actions) || "There were none."}</pre>
${evidence.programs.map((program) => testimony(program, log(program.app.messages)))}
<script>${new Markup(SCRIPT)}</script></html>
`;
}

async function comparison({ reference, expected, actual, diff }: Mismatch): Promise<Markup> {
  return html`<h2>Expected and actual</h2><p>${reference}</p>
<div class="comparison"><div class="sides"><span>Expected</span><span>Actual</span></div>
<div class="layers">${await picture(expected, "Expected")}${await picture(actual, "Actual", "actual")}</div>
<input type="range" min="0" max="100" value="50" aria-label="The line between expected and actual"></div>
${diff ? html`<details open><summary>The pixels that differ</summary>${await picture(diff, "Difference")}</details>` : ""}`;
}

function testimony({ app, ending = "was still running", widgets = "" }: Witness, messages: string): Markup {
  const windows = app.windows.map(
    ({ title, appId, bounds }) => html`<li>${title} (${appId}), ${bounds.width}x${bounds.height}</li>`,
  );
  return html`<h2>${app.command}</h2><p>Process ${app.pid} ${ending}.</p><ul>${windows}</ul>
<h3>Output</h3><pre class="log output">${app.output || "It wrote nothing."}</pre>
<h3>Widgets</h3><pre class="widgets">${widgets}</pre>
<h3>The last protocol messages</h3><pre class="log messages">${messages || "It never connected."}</pre>`;
}

async function picture(image: Image, description: string, className = ""): Promise<Markup> {
  const data = new Markup((await image.toPNG()).toString("base64"));
  return html`<img class="${className}" alt="${description}" src="data:image/png;base64,${data}">`;
}

/** Whatever is put into it stays text, unless it is markup already. */
function html(parts: TemplateStringsArray, ...values: (string | number | Markup | Markup[])[]): Markup {
  const written = values.map((value) =>
    [value]
      .flat()
      .map((each) => (each instanceof Markup ? each.source : escapeHtml(String(each))))
      .join(""),
  );
  return new Markup(String.raw({ raw: parts }, ...written));
}

function escapeHtml(text: string): string {
  return stripVTControlCharacters(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
