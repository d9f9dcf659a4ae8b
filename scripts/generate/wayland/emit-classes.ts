// A class for each interface, with a method for each message that it sends, and a type for its handlers.
import { camelCase, parameterName, pascalCase } from "./names.js";
import type { Argument, Interface, Message } from "./parse.js";

interface Side {
  readonly base: string;
  readonly baseModule: string;
  readonly handlersSuffix: string;
  readonly incoming: "requests" | "events";
  readonly outgoing: "requests" | "events";
  isOptional(message: Message, owner: string): boolean;
  method(message: Message, opcode: number): string;
}

function typeOf(arg: Argument, direction: "in" | "out"): string {
  const orNull = arg.nullable ? " | null" : "";
  if (arg.type === "string") return `string${orNull}`;
  if (arg.type === "array") return direction === "in" ? "Uint8Array" : "ArrayBufferView";
  if (arg.type !== "object" && arg.type !== "new_id") return "number";
  return (arg.interface ? pascalCase(arg.interface) : "{ readonly handle: number }") + orNull;
}

function parameters(args: readonly Argument[], direction: "in" | "out"): string {
  return args.map((arg) => `${parameterName(arg.name)}: ${typeOf(arg, direction)}`).join(", ");
}

function wireValue(arg: Argument): string {
  const name = parameterName(arg.name);
  if (arg.type !== "object" && arg.type !== "new_id") return name;
  return arg.nullable ? `${name}?.handle ?? 0` : `${name}.handle`;
}

function body(message: Message, values: readonly string[]): string {
  return `this.post(${values.join(", ")});${message.destructor ? " this.dispose();" : ""}`;
}

/** native/wayland/surface.h handles these, once a surface has been handed to it. */
const FRAME_REQUESTS = new Set([
  "wl_surface.damage",
  "wl_surface.damage_buffer",
  "wl_surface.frame",
  "wp_presentation.feedback",
]);

export const SERVER: Side = {
  base: "Resource",
  baseModule: "../resource.js",
  handlersSuffix: "Requests",
  incoming: "requests",
  outgoing: "events",
  // A missing handler does not compile, unless the binding does all that the request asks.
  isOptional: (message, owner) => message.destructor || FRAME_REQUESTS.has(`${owner}.${message.name}`),
  method(message, opcode) {
    const guard = message.since > 1 ? `if (this.version < ${message.since}) return; ` : "";
    const send = body(message, [String(opcode), ...message.args.map(wireValue)]);
    return `send${pascalCase(message.name)}(${parameters(message.args, "out")}): void { ${guard}${send} }`;
  },
};

export const CLIENT: Side = {
  base: "WaylandProxy",
  baseModule: "../proxy.js",
  handlersSuffix: "Events",
  incoming: "events",
  outgoing: "requests",
  isOptional: () => true,
  method(message, opcode) {
    const created = message.args.find((arg) => arg.type === "new_id");
    if (created && !created.interface) return "// ClientConnection.bind sends this interface's bind request.";
    const given = message.args.filter((arg) => arg !== created);
    const head = `${camelCase(message.name)}(${parameters(given, "out")})`;
    const guard = message.since > 1 ? `this.needVersion(${message.since}, "${message.name}"); ` : "";
    const values = [String(opcode), ...message.args.map((arg) => (arg === created ? "0" : wireValue(arg)))];
    if (!created) return `${head}: void { ${guard}${body(message, values)} }`;
    const type = typeOf(created, "in");
    return `${head}: ${type} { ${guard}return this.construct(${type}, ${values.join(", ")}); }`;
  },
};

export function emitClasses(interfaces: readonly Interface[], side: Side): string {
  const classes = interfaces.map((described, index) => {
    const name = pascalCase(described.name);
    const handlers = described[side.incoming].map((message) => {
      const optional = side.isOptional(message, described.name) ? "?" : "";
      return `  ${camelCase(message.name)}${optional}(${parameters(message.args, "in")}): void;\n`;
    });
    const methods = described[side.outgoing].map((message, opcode) => `  ${side.method(message, opcode)}\n`);
    return `export interface ${name}${side.handlersSuffix} {
${handlers.join("")}}

export class ${name} extends ${side.base}<${name}${side.handlersSuffix}> {
  static override readonly index = ${index};
  declare readonly brand: "${described.name}";
${methods.join("")}}
`;
  });
  return `import { ${side.base}, type ${side.base}Class } from "${side.baseModule}";

${classes.join("\n")}
export const CLASSES: readonly ${side.base}Class[] = [${interfaces.map(({ name }) => pascalCase(name)).join(", ")}];
`;
}
