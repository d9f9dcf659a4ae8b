import { checkObject, invalid } from "../../check.js";
import { InvalidStateError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import type { Output } from "../compositor/output.js";
import type { AppDisplay } from "../content/programs/app-display.js";
import { checkOutputs, type OutputOptions } from "../content/programs/run-options.js";

/** One of a program's monitors, at one moment. */
export interface AppOutput {
  /** What the program knows it as, such as "MULLION-2". It is never used again for that program. */
  readonly name: string;
  /** The part of the view that it takes, in logical pixels. */
  readonly bounds: Rect;
  /** Device pixels for each logical one, as the program is told. */
  readonly scale: number;
}

/** An output, its name, or its place from the left, counted from zero. */
export type OutputChoice = AppOutput | string | number;

/** Checks what a user asks of a program's outputs, and has the program told at once. */
export class AppOutputs {
  constructor(
    private readonly display: AppDisplay,
    private readonly assertLive: () => void,
  ) {}

  get list(): AppOutput[] {
    return this.display.outputs.list.map(describe);
  }

  add(options: OutputOptions): AppOutput {
    this.assertLive();
    const { outputs } = this.display;
    checkOutputs([...outputs.list.map(({ area }) => area), options], () => "The output");
    const output = outputs.add({ width: options.width, height: options.height, scale: options.scale });
    this.display.tellPlaces();
    return describe(output);
  }

  change(choice: OutputChoice, options: Partial<OutputOptions>): AppOutput {
    const [output, { outputs }] = [this.find(choice), this.display];
    checkObject("The output's options", options);
    const { width, height, scale } = options;
    const wish = Object.fromEntries(
      Object.entries({ width, height, scale }).filter(([, value]) => value !== undefined),
    );
    checkOutputs(
      outputs.list.map((each) => (each === output ? { ...each.area, ...wish } : each.area)),
      () => "The output",
    );
    outputs.change(output, wish);
    this.display.tellPlaces();
    return describe(output);
  }

  remove(choice: OutputChoice): void {
    const [output, { outputs }] = [this.find(choice), this.display];
    if (outputs.list.length === 1)
      throw new InvalidStateError(`${output.name} is the program's only output. Add another first.`);
    outputs.remove(output);
    this.display.tellPlaces();
  }

  find(choice: OutputChoice): Output {
    this.assertLive();
    const { list } = this.display.outputs;
    const wanted = typeof choice === "object" ? choice?.name : choice;
    const output = list.find(({ name }, index) => wanted === name || wanted === index);
    if (output) return output;
    const names = list.map(({ name }, index) => `${name} (${index})`);
    throw invalid("The output", `one of ${names.join(", ")}`, wanted);
  }
}

function describe({ name, area: { scale, ...bounds } }: Output): AppOutput {
  return { name, bounds, scale };
}
