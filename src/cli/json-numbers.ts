/** With fewer digits, and a smaller exponent, every number fits a double. */
const MAY_OVERFLOW = /\d[eE]\+?\d{3}|(?<!\d)\d{200}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Says what is wrong if valid JSON has a number that `JSON.parse` silently makes infinite. */
export function findOverflow(json: string): string | undefined {
  if (!MAY_OVERFLOW.test(json)) return undefined;
  for (const { 0: token, index } of json.matchAll(STRING_OR_NUMBER)) {
    if (token[0] === '"' || Number.isFinite(Number(token))) continue;
    const shown = token.length > 40 ? `${token.slice(0, 40)}...` : token;
    return `${shown} on line ${lineAt(json, index)} is too large for a number, which ends at 1.8e308`;
  }
  return undefined;
}

export function lineAt(text: string, index: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < index; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
