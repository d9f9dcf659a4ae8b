// Compares the package's public API with the reports in api/, or with --write updates them. Every member needs TSDoc.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { ROOT, say } from "./setup/run.js";

const manifestPath = join(ROOT, "package.json");
const manifest: { exports: Record<string, { types?: string }> } = JSON.parse(
  readFileSync(manifestPath, "utf8"),
);

function check(subpath: string, types: string): boolean {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: manifestPath,
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: join(ROOT, types),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            module: "NodeNext",
            target: "ESNext",
            types: ["node"],
            strict: true,
            skipLibCheck: true,
          },
          files: [types],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: join("mullion", subpath).replaceAll("/", "-"),
        reportFolder: join(ROOT, "api"),
        reportTempFolder: join(ROOT, "build/api"),
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } } },
    },
  });
  return Extractor.invoke(config, {
    localBuild: process.argv.includes("--write"),
    printApiReportDiff: !process.argv.includes("--write"),
    messageCallback(message) {
      message.handled = message.logLevel === ExtractorLogLevel.Info;
    },
  }).succeeded;
}

const results = Object.entries(manifest.exports).map(
  ([subpath, { types }]) => !types || check(subpath, types),
);
if (results.includes(false)) {
  say("the public API differs from api/. If that is meant, run `npm run format` and commit the reports.");
  process.exitCode = 1;
}
for (const report of readdirSync(join(ROOT, "api"))) {
  const text = readFileSync(join(ROOT, "api", report), "utf8");
  for (const [, declaration] of text.matchAll(/\(undocumented\)\n\s*(.*)/g)) {
    say(`api/${report}: this has no TSDoc. Give it a comment in src/: ${declaration}`);
    process.exitCode = 1;
  }
}
