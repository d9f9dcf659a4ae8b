/** The closing section of a command's help. */
export function examples(rows: readonly (readonly [command: string, purpose: string])[]): string {
  return `\nExamples:\n${rows.map(([command, purpose]) => `  # ${purpose}\n  ${command}`).join("\n\n")}`;
}
