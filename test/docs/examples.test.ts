import { join } from "node:path";
import { transformSync } from "esbuild";
import { execa } from "execa";
import { Image } from "mullion";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { blocks, blocksOf, readersProject } from "./manual.js";

const value = (name, from = "mullion") => `typeof import("${from}").${name}`;
const type = (name, from = "mullion") => `import("${from}").${name}`;

/** What a fragment may use without declaring it. */
const AMBIENT = {
  UIProcess: value("UIProcess"),
  createTest: value("createTest", "mullion/testing/vitest"),
  expect: value("expect", "mullion/testing/vitest"),
  ui: type("UIProcess"),
  window: type("Window"),
  view: type("View"),
  bar: type("View"),
  blur: type("Kernel"),
  sharpen: type("Kernel"),
  workgroups: "[number]",
  image: type("SharedBuffer"),
  scratch: type("SharedBuffer"),
  positions: type("SharedBuffer"),
  page: type(`PageContext<{ positions: ${type("PageBuffer", "mullion/web")} }>`, "mullion/web"),
  gl: "WebGL2RenderingContext",
  kernel: "WebGLProgram",
  particles: "WebGLBuffer",
  count: "number",
  selectTab: "(index: number) => void",
};

/** The example at its own line numbers, then what it does not declare. */
function asModule({ code, line }) {
  const declares = (name) =>
    new RegExp(`^(const|let|(await )?using|import) ({[^}]*\\b${name}\\b[^}]*}|${name}\\b)`, "m").test(code);
  const missing = Object.entries(AMBIENT).filter(([name]) => !declares(name));
  return (
    "\n".repeat(line) + code + missing.map(([name, type]) => `declare const ${name}: ${type};\n`).join("")
  );
}

test("every block is of a kind that a test checks", () => {
  // commands.test.ts checks sh and yaml, and runs the shader. A text block is a diagram or a program's output.
  const known = blocksOf("ts", "js", "sh", "yaml", "text");
  known.push(blocks.find(({ code }) => code.startsWith("// crt.frag")));
  expect(blocks.filter((block) => !known.includes(block)).map(({ place }) => place)).toEqual([]);
});

test("the examples fit the public types", async () => {
  const modules = Object.fromEntries(
    blocksOf("ts", "js").map((block) => [`${block.place.replace(/\W/g, "-")}.ts`, asModule(block)]),
  );
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", skipLibCheck: true };
  const config = JSON.stringify({ compilerOptions, files: Object.keys(modules) });
  const cwd = readersProject({ ...modules, "tsconfig.json": config });
  const tsc = join(packageRoot, "node_modules/.bin/tsc");
  const { stdout, exitCode } = await execa(tsc, ["--noEmit"], { cwd, reject: false });
  expect([stdout, exitCode]).toEqual(["", 0]);
});

const programs = blocksOf("ts", "js").filter(({ code }) => /UIProcess\.start\(.*ui\.close\(\)/s.test(code));

test.each(programs)("the program at $place runs, and prints what it says", async ({ kind, code }) => {
  const head = code.includes('from "mullion"') ? "" : 'import { UIProcess } from "mullion";\n';
  const script = kind === "js" ? code : transformSync(code, { loader: "ts", target: "node20" }).code;
  const cwd = readersProject({ "main.js": head + script });
  const env = { DISPLAY: undefined, WAYLAND_DISPLAY: undefined };
  const child = execa(process.execPath, ["main.js"], { cwd, env, lines: true });
  onTestFinished(() => void child.kill("SIGKILL"));

  const promised = [...code.matchAll(/^console\.log.*\/\/ (.*)$/gm)].map(([, line]) => line);
  expect((await child).stdout).toEqual(promised);
  for (const [, picture] of code.matchAll(/\.save\("(.*?)"\)/g)) {
    expect((await Image.load(join(cwd, picture))).width).toBeGreaterThan(0);
  }
});
