import {
  type DriverInfo,
  describeSystem,
  type GpuReport,
  type SystemReport,
  type Usability,
} from "../index.js";
import { print } from "./report.js";

export interface InfoOptions {
  json?: boolean;
  device?: string;
}

type LabelledValue = readonly [label: string, value: string];

export async function info({ json, device }: InfoOptions): Promise<void> {
  const report = await describeSystem({ device });
  print(`${json ? JSON.stringify(report, (_key, value) => value ?? null, 2) : format(report)}\n`);
}

function format({ driver, loopLimit, renderer, renderNodes, transports, hosts }: SystemReport): string {
  const loops = loopLimit
    ? `end silently after ${loopLimit} iterations in one invocation`
    : "run to their end";
  return [
    driver
      ? section("Driver", [...driverRows(driver), ["shader loops", loops]])
      : "Driver\n  none works; see the transports below",
    ...(renderNodes.length > 0
      ? renderNodes.map(nodeSection)
      : ["Render nodes\n  none, so the processor renders"]),
    section("Transports", usabilityRows(transports)),
    section("Hosts", usabilityRows(hosts)),
    section("UI process", [["renderer", renderer]]),
  ].join("\n\n");
}

function section(title: string, rows: readonly LabelledValue[]): string {
  return [title, ...rows.map(([label, value]) => `  ${label.padEnd(24)}${value}`)].join("\n");
}

function usabilityRows(choices: readonly Usability<string>[]): LabelledValue[] {
  const chosen = choices.find(({ usable }) => usable);
  return choices.map((choice) => [
    choice.name,
    choice === chosen ? "usable (the default)" : choice.usable ? "usable" : `not usable: ${choice.reason}`,
  ]);
}

function nodeSection({ node, kernelDriver, driver, obstacles }: GpuReport): string {
  const use = (label: string, obstacle: string | undefined): LabelledValue => [
    label,
    obstacle ? `no: ${obstacle}` : "yes",
  ];
  return section(`Render node ${node}`, [
    ["kernel driver", kernelDriver ?? "unknown"],
    use("renders and computes", obstacles.rendering),
    ...(driver
      ? [
          use("shares dma-bufs", obstacles.dmabuf),
          use("maps dma-bufs", obstacles.mapping),
          ...driverRows(driver),
        ]
      : []),
  ]);
}

function driverRows({
  renderer,
  vendor,
  version,
  shadingLanguageVersion,
  eglVersion,
  limits,
}: DriverInfo): LabelledValue[] {
  return [
    ["renderer", `${renderer}, by ${vendor}`],
    ["version", version],
    ["shading language", shadingLanguageVersion],
    ["EGL", eglVersion],
    ["texture size", `${limits.maxTextureSize} pixels`],
    ["samples", `${limits.maxSamples}`],
    ["uniform block", `${limits.maxUniformBlockSize} bytes`],
    [
      "storage buffer",
      `${limits.maxStorageBlockSize} bytes, ${limits.maxComputeStorageBlocks} for each kernel`,
    ],
    [
      "workgroup size",
      `${limits.maxComputeWorkgroupSize.join(" x ")}, ${limits.maxComputeWorkgroupInvocations} in all`,
    ],
    ["workgroups", limits.maxComputeWorkgroupCount.join(" x ")],
    ["workgroup memory", `${limits.maxComputeSharedMemorySize} bytes`],
  ];
}
