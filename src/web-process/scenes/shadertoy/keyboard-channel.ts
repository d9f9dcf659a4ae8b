import type { Channel } from "./channel.js";

const KEYS = 256;
const [HELD, PRESSED, TOGGLED] = [0, KEYS, 2 * KEYS];

/** A column for each keyCode. The rows say whether the key is down, went down in this frame, and is toggled. */
export class KeyboardChannel implements Channel {
  readonly sampler = "2D";
  readonly sampling = { filter: "nearest", wrap: "clamp" } as const;
  readonly size = { width: KEYS, height: 3 };
  readonly #gl: WebGL2RenderingContext;
  readonly #texture: WebGLTexture;
  readonly #keys = new Uint8Array(3 * KEYS);

  constructor(gl: WebGL2RenderingContext, target: EventTarget, onChange: () => void) {
    this.#gl = gl;
    this.#texture = gl.createTexture();
    for (const type of ["keydown", "keyup"]) {
      target.addEventListener(type, (event) => {
        this.#set(Number(Reflect.get(event, "keyCode")), type === "keydown");
        onChange();
      });
    }
  }

  bind(): void {
    const gl = this.#gl;
    gl.bindTexture(gl.TEXTURE_2D, this.#texture);
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, false);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.R8, KEYS, 3, 0, gl.RED, gl.UNSIGNED_BYTE, this.#keys);
  }

  /** Returns whether the next frame will differ. */
  endFrame(): boolean {
    const pressed = this.#keys.subarray(PRESSED, TOGGLED);
    const changed = pressed.includes(255);
    pressed.fill(0);
    return changed;
  }

  #set(key: number, down: boolean): void {
    const keys = this.#keys;
    if (!(key > 0 && key < KEYS)) return;
    if (down && !keys[HELD + key]) {
      keys[PRESSED + key] = 255;
      keys[TOGGLED + key] = 255 - (keys[TOGGLED + key] ?? 0);
    }
    keys[HELD + key] = down ? 255 : 0;
  }
}
