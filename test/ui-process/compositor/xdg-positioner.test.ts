import { expect, test } from "vitest";
import { placePopup } from "../../../src/ui-process/compositor/xdg-positioner.js";
import { XdgPositionerConstraintAdjustment } from "../../../src/wayland/generated/enums.js";

const { flipX, flipY, slideX, slideY, resizeX, resizeY } = XdgPositionerConstraintAdjustment;
const area = { x: 0, y: 0, width: 100, height: 100 };

/** A 30x40 menu that hangs off the lower right corner of a button near that corner of the area. */
const menu = {
  size: { width: 30, height: 40 },
  anchorRect: { x: 80, y: 70, width: 10, height: 10 },
  anchor: { x: 1, y: 1 },
  gravity: { x: 1, y: 1 },
  offset: { x: 0, y: 0 },
  adjustment: 0,
  reactive: false,
};
const tall = { width: 30, height: 75 };
const huge = { width: 30, height: 150 };

test.each([
  ["no adjustment", {}, [90, 80, 30, 40]],
  ["an offset", { offset: { x: -25, y: -30 } }, [65, 50, 30, 40]],
  ["centred", { anchor: { x: 0, y: 0 }, gravity: { x: 0, y: 0 } }, [70, 55, 30, 40]],
  ["flip", { adjustment: flipX | flipY }, [50, 30, 30, 40]],
  ["one axis alone", { adjustment: flipY }, [90, 30, 30, 40]],
  ["a flip keeps the offset", { adjustment: flipX, offset: { x: 3, y: 0 } }, [53, 80, 30, 40]],
  ["a flip that does not help is undone", { adjustment: flipY, size: tall }, [90, 80, 30, 75]],
  ["slide", { adjustment: slideX | slideY }, [70, 60, 30, 40]],
  ["flip before slide", { adjustment: flipY | slideY }, [90, 30, 30, 40]],
  ["slide after a failed flip", { adjustment: flipY | slideY, size: tall }, [90, 25, 30, 75]],
  ["a slide stops at the far edge", { adjustment: slideY, size: huge }, [90, 0, 30, 150]],
  ["resize", { adjustment: resizeX | resizeY }, [90, 80, 10, 20]],
  ["slide before resize", { adjustment: slideY | resizeY, size: huge }, [90, 0, 30, 100]],
  ["no resize to nothing", { adjustment: resizeX, offset: { x: 50, y: 0 } }, [140, 80, 30, 40]],
])("places a popup: %s", (_, rules, [x, y, width, height]) => {
  expect(placePopup({ ...menu, ...rules }, area)).toEqual({ x, y, width, height });
});
