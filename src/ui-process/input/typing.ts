// Enters text into the view that has the keyboard: as keys, or as an input method would.
import { checkString } from "../../check.js";
import { InvalidArgumentError, InvalidStateError, LimitError } from "../../errors.js";
import { fitsMessage, MOST_EDIT_BYTES } from "../../keyboard/text-field.js";
import type { ActiveField } from "../compositor/seat/seat-client.js";
import type { Input } from "./input.js";
import { keysOfText, strokeOfName } from "./key-names.js";
import { isCharacter } from "./strokes.js";

/**
 * So many strokes fit libwayland's buffer, and go out in one write. If a release were held back from its
 * press, a slow program would start to repeat the key.
 */
const STROKES_AT_ONCE = 32;
/** A character takes up to four bytes. */
const PIECES = new RegExp(`.{1,${MOST_EDIT_BYTES / 4}}`, "gsu");

/** The view that is typed into. */
export interface Typist {
  readonly input: Input;
  readonly name: string;
  readonly givenUp: AbortSignal;
  focus(): void;
  /** Resolves when it has handled what it was sent. */
  handled(): Promise<void>;
}

/** Chromium takes no character past U+FFFF from a key, so those go through the text field, where there is one. */
export async function typeKeys(typist: Typist, text: readonly string[]): Promise<void> {
  const isWide = (key: string): boolean => key.length > 1 && isCharacter(key);
  const { seat } = typist.input;
  let start = 0;
  for (let index = 0; index < text.length && !typist.givenUp.aborted; index++) {
    const key = text[index] ?? "";
    if (!isWide(key)) continue;
    typist.focus();
    if (!seat.keyboard.client?.textInputs.all.length) break;
    await tapKeys(typist, text.slice(start, index));
    start = index;
    const field = await settledField(typist);
    if (!field || typist.givenUp.aborted) break;
    field.edit({ insert: key });
    start++;
    await typist.handled();
  }
  await tapKeys(typist, text.slice(start));
}

async function tapKeys(typist: Typist, text: readonly string[]): Promise<void> {
  const { keys, layout } = typist.input;
  function* from(start: number): Iterable<string> {
    for (let index = start; index < text.length; index++)
      yield* text.slice(index, index + 1).filter(isCharacter);
  }
  for (let index = 0; index < text.length && !typist.givenUp.aborted; ) {
    const start = index;
    typist.focus();
    try {
      for (const key of text.slice(start, start + STROKES_AT_ONCE)) {
        // An X11 program looks a key up in the keymap of the moment when it reads it.
        if (index > start && isCharacter(key) && layout.displaces(key, keys.group)) break;
        keys.tap(
          isCharacter(key)
            ? layout.characterStroke(key, keys.group, () => from(index))
            : strokeOfName(layout, keys.group, key, 0),
        );
        index++;
      }
    } finally {
      keys.restoreModifiers();
    }
    if (index < text.length) await typist.handled();
  }
}

export async function insertText(typist: Typist, text: string): Promise<void> {
  const keys = keysOfText(text);
  if (!(await settledField(typist))) return tapKeys(typist, keys);
  for (const insert of text.match(PIECES) ?? [""]) {
    if (typist.givenUp.aborted) return;
    typist.focus();
    needField(typist).edit({ insert });
    await typist.handled();
  }
}

export async function compose(typist: Typist, text: string): Promise<void> {
  if (!fitsMessage(checkString("The text", text)))
    throw new LimitError(`keyboard.compose takes at most ${MOST_EDIT_BYTES} bytes of text.`);
  if (/[\0\p{Surrogate}]/u.test(text))
    throw new InvalidArgumentError("The text holds U+0000 or half a surrogate pair, which no field takes.");
  await settledField(typist);
  const end = Buffer.byteLength(text);
  if (!typist.givenUp.aborted) needField(typist).edit(text ? { preedit: { text, begin: end, end } } : {});
}

/** How long a program may take to announce its field, after it has read the click or the focus that led there. */
const FIELD_DELAY_MS = 500;

async function settledField(typist: Typist): Promise<ActiveField | undefined> {
  const { seat } = typist.input;
  typist.focus();
  await typist.handled();
  if (!seat.keyboard.client?.field && seat.keyboard.client?.textInputs.all.length) {
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        stop();
        resolve();
      };
      const timer = setTimeout(finish, FIELD_DELAY_MS);
      const stop = seat.onField.add(() => seat.keyboard.client?.field && finish());
    });
  }
  typist.focus();
  return seat.keyboard.client?.field;
}

function needField({ input, name }: Typist): ActiveField {
  const field = input.seat.keyboard.client?.field;
  if (field) return field;
  throw new InvalidStateError(
    `${name} has no active text field. Click one first. A page, and a program without text-input-v3, ` +
      "take text only as keys: use keyboard.type.",
  );
}
