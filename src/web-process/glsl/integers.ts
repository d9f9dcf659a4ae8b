/** The result of a binary operator on 32-bit integers, with 1 for true. Undefined if it has none. */
export function applyToIntegers(operator: string, a: number, b: number): number | undefined {
  switch (operator) {
    case "+":
      return (a + b) | 0;
    case "-":
      return (a - b) | 0;
    case "*":
      return Math.imul(a, b);
    case "/":
      return b === 0 ? undefined : (a / b) | 0;
    case "%":
      return b === 0 ? undefined : (a % b) | 0;
    case "<<":
      return a << b;
    case ">>":
      return a > 0 ? a >>> b : a >> b;
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      return compare(operator, a, b);
  }
}

export function compare(operator: string, a: number, b: number): number | undefined {
  const results: Readonly<Record<string, boolean>> = {
    "<": a < b,
    ">": a > b,
    "<=": a <= b,
    ">=": a >= b,
    "==": a === b,
    "!=": a !== b,
    "&&": !!a && !!b,
    "||": !!a || !!b,
    "^^": !a !== !b,
  };
  return operator in results ? Number(results[operator]) : undefined;
}

export function applyToInteger(operator: string, a: number): number | undefined {
  if (operator === "-") return -a;
  if (operator === "~") return ~a;
  if (operator === "!") return Number(!a);
  return operator === "+" ? a : undefined;
}
