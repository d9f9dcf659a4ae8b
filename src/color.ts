import { invalid } from "./check.js";

type ColorChannels = [red: number, green: number, blue: number, alpha: number];

/** CSS's basic colour keywords. */
const NAMED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    transparent: "#0000",
    black: "#000",
    silver: "#c0c0c0",
    gray: "#808080",
    white: "#fff",
    maroon: "#800000",
    red: "#f00",
    purple: "#800080",
    fuchsia: "#f0f",
    magenta: "#f0f",
    green: "#008000",
    lime: "#0f0",
    olive: "#808000",
    yellow: "#ff0",
    navy: "#000080",
    blue: "#00f",
    teal: "#008080",
    aqua: "#0ff",
    cyan: "#0ff",
  }),
);

/** Reads "#rgb", "#rgba", "#rrggbb", "#rrggbbaa" or a basic CSS name. Alpha is straight. */
export function parseColor(name: string, value: string): ColorChannels {
  const text = String(value).trim().toLowerCase();
  const digits = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(NAMED.get(text) ?? text)?.[1];
  if (!digits) throw invalid(name, 'a colour such as "#202020", "#20202080" or "white"', value);
  const full = (digits.length <= 4 ? digits.replace(/./g, "$&$&") : digits).padEnd(8, "f");
  const channel = (index: number): number => Number.parseInt(full.slice(2 * index, 2 * index + 2), 16);
  return [channel(0), channel(1), channel(2), channel(3)];
}

export function premultiply([red, green, blue, alpha]: Readonly<ColorChannels>): ColorChannels {
  const scale = (channel: number): number => Math.round((channel * alpha) / 255);
  return [scale(red), scale(green), scale(blue), alpha];
}
