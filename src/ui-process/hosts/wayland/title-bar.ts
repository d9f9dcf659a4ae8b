// The look of the bar that we draw where the host draws none. Lengths are the host's logical pixels.
import type { PremultipliedColor } from "../../buffers/pixel-buffer.js";
import { drawText, measureText, type TextStyle } from "../../buffers/text.js";
import { HostImage } from "../host-image.js";
import { scaleSize } from "../metrics.js";

export const TITLE_BAR_HEIGHT = 32;

/** The close button is a square at the right end. */
export const CLOSE_BUTTON_WIDTH = TITLE_BAR_HEIGHT;

export interface TitleBar {
  readonly title: string;
  readonly width: number;
  readonly scale: number;
  readonly activated: boolean;
  readonly overCloseButton: boolean;
}

const BACKGROUND = { active: 0xff303036, inactive: 0xff242428, closeButton: 0xffc42b1c };
const TEXT: Record<"active" | "inactive", PremultipliedColor> = {
  active: [240, 240, 240, 255],
  inactive: [150, 150, 155, 255],
};

export function drawTitleBar({ title, width, scale, activated, overCloseButton }: TitleBar): HostImage {
  const image = new HostImage(scaleSize({ width, height: TITLE_BAR_HEIGHT }, scale), "xrgb8888");
  const state = activated ? "active" : "inactive";
  const buttonLeft = Math.max(0, Math.round((width - CLOSE_BUTTON_WIDTH) * scale));
  const pixels = new Uint32Array(image.memory.bytes()).fill(BACKGROUND[state]);
  for (let y = 0; overCloseButton && y < image.height; y++) {
    pixels.fill(BACKGROUND.closeButton, y * image.width + buttonLeft, (y + 1) * image.width);
  }

  const drawCentred = (text: string, centre: number, style: TextStyle): void => {
    const size = measureText(text, style);
    const position = {
      x: Math.round(centre - size.width / 2),
      y: Math.round((image.height - size.height) / 2),
    };
    drawText(image, position, text, { ...style, color: TEXT[state] });
  };
  const maxWidth = width - 2 * CLOSE_BUTTON_WIDTH;
  if (maxWidth > 0)
    drawCentred(title.replace(/\s+/g, " "), image.width / 2, { size: 13, bold: true, scale, maxWidth });
  drawCentred("×", (buttonLeft + image.width) / 2, { size: 18, scale });
  return image;
}
