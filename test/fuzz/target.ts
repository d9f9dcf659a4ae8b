import { MullionError } from "../../src/errors.js";

/**
 * `check` gets any bytes, and asserts what must hold of the result. It may also throw the parser's own kind of
 * refusal. `run` resolves to whether the input was accepted, and rejects with anything else.
 */
export function target(seeds, check, isRefusal = (error) => error instanceof MullionError) {
  return {
    seeds,
    async run(bytes) {
      try {
        return (await check(bytes)) !== false;
      } catch (error) {
        if (error.code !== "ERR_ASSERTION" && isRefusal(error)) return false;
        throw error;
      }
    },
  };
}
