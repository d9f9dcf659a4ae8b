import { checkString } from "../../check.js";
import { LimitError } from "../../errors.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { MAX_SELECTION_BYTES } from "../hosts/limits.js";
import type { TextSelection } from "../input/text-selection.js";
import type { Stage } from "../stage/stage.js";

/** The text that programs in views copy and paste. On a desktop it is the host's clipboard too. */
export class Clipboard {
  readonly #stage: Stage;
  readonly #selection: TextSelection;

  /** @internal */
  constructor(stage: Stage, selection: TextSelection) {
    this.#stage = stage;
    this.#selection = selection;
  }

  /** Resolves to "" if the clipboard is empty or holds no text. */
  readText(options?: WaitOptions): Promise<string> {
    return waitFor("the clipboard's owner to hand over its text", options, async () => {
      this.#stage.assertOpen();
      const bytes = await this.#selection.text?.();
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
    });
  }

  /** Replaces what the clipboard holds. */
  async writeText(text: string): Promise<void> {
    this.#stage.assertOpen();
    const size = Buffer.byteLength(checkString("The text", text));
    if (size > MAX_SELECTION_BYTES) {
      throw new LimitError(`The clipboard holds at most ${MAX_SELECTION_BYTES} bytes of text, not ${size}.`);
    }
    this.#selection.write(Buffer.from(text));
  }
}
