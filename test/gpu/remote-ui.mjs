// Runs the functions that stand-in.ts sends, with a UI process that has one window and one view.
import { Label, UIProcess } from "mullion";

const warnings = [];
process.on("warning", ({ message }) => warnings.push(message));

const ui = await UIProcess.start(JSON.parse(process.argv[2]));
const window = await ui.createWindow({ width: 200, height: 150, background: "#0000ff" });
const scope = { ui, window, view: window.createView(), warnings, Label };

process.on("message", async ({ source, args }) => {
  try {
    process.send({ value: await new Function(`return ${source}`)()(scope, ...args) });
  } catch (error) {
    process.send({ error: error.message });
  }
});
process.on("disconnect", () => ui.close());
process.send({});
