import { InvalidArgumentError, Label, Overlay, UIProcess } from "mullion";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { BLACK, BLUE, GREEN, paintedView, pixelsOf, quarters, RED, WHITE } from "./painted.js";

const BOUNDS = { x: 30, y: 40, width: 40, height: 20 };
const near = (color, by = 1) =>
  color.map((value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= by));

/** How far a point lies outside a rounded rectangle about the origin. */
function outside(x, y, halfWidth, halfHeight, radius) {
  const beyond = (at, half) => Math.max(Math.abs(at) - half + radius, 0);
  return Math.hypot(beyond(x, halfWidth), beyond(y, halfHeight)) - radius;
}

describe.each(["software", "gles"])("with the %s renderer", async (renderer) => {
  const ui = await UIProcess.start({ host: "headless", clock: "manual", renderer });
  afterAll(() => ui.close());

  async function open(options = {}) {
    const window = await ui.createWindow({ width: 100, height: 100, ...options });
    onTestFinished(() => window.close());
    return window;
  }

  test("a transform turns clockwise about the centre, and does not resize the view", async () => {
    const window = await open();
    const view = await paintedView(window, BOUNDS, quarters(40, 20));
    const own = await view.screenshot();
    view.transform = { rotate: 90 };
    expect(await pixelsOf(window, [40, 30], [59, 30], [59, 69], [40, 69], [39, 50], [50, 29])).toEqual([
      BLUE,
      RED,
      GREEN,
      WHITE,
      BLACK,
      BLACK,
    ]);
    view.transform = { x: 10, y: -20, scale: 2 };
    expect(await pixelsOf(window, [20, 10], [99, 49], [19, 10], [99, 50])).toEqual([
      RED,
      WHITE,
      BLACK,
      BLACK,
    ]);
    view.transform = { rotate: 90, origin: { x: 0, y: 0 } };
    expect(await pixelsOf(window, [29, 40], [10, 79], [30, 40])).toEqual([RED, WHITE, BLACK]);
    view.transform = { scaleX: -1 };
    expect(await pixelsOf(window, [30, 40])).toEqual([GREEN]);
    expect([view.bounds, (await view.screenshot()).data]).toEqual([BOUNDS, own.data]);
  });

  test("a transform that changes nothing keeps every pixel, at a fractional scale too", async () => {
    const window = await open({ scale: 1.5 });
    const view = await paintedView(window, { ...BOUNDS, x: 31 }, quarters(40, 20));
    const before = await window.screenshot();
    for (const transform of [{}, { rotate: 720, perspective: 300 }, null]) {
      view.transform = transform;
      expect(Buffer.compare((await window.screenshot()).data, before.data)).toBe(0);
    }
  });

  test("tilts in perspective put each point where CSS puts it", async () => {
    const window = await open();
    const view = await paintedView(window, { x: 10, y: 10, width: 80, height: 80 }, quarters(80, 80));
    // The right edge goes 40 sin 60° away from an eye that is 100 away.
    const shrink = 100 / (100 + 40 * Math.sin(Math.PI / 3));
    view.transform = { rotateY: 60, perspective: 100 };
    expect(view.toWindow({ x: 80, y: 0 })).toEqual({
      x: expect.closeTo(50 + 20 * shrink),
      y: expect.closeTo(50 - 40 * shrink),
    });
    expect(await pixelsOf(window, [63, 22], [63, 17], [66, 30], [21, 1])).toEqual([GREEN, BLACK, BLACK, RED]);
    view.transform = { rotateX: 60, perspective: 100 };
    expect(view.toWindow({ x: 80, y: 0 })).toEqual({
      x: expect.closeTo(50 + 40 * shrink),
      y: expect.closeTo(50 - 20 * shrink),
    });
    view.transform = { rotateX: 30, rotateY: 90 };
    expect(view.toWindow({ x: 80, y: 40 })).toEqual({ x: expect.closeTo(50), y: expect.closeTo(70) });
  });

  test("a fractional position covers its edge pixels in part", async () => {
    const window = await open();
    await paintedView(window, { ...BOUNDS, transform: { x: 0.25, y: 0.5 } }, WHITE);
    const reds = (await pixelsOf(window, [30, 50], [70, 50], [50, 40], [50, 60], [30, 40], [31, 41])).map(
      ([red]) => red,
    );
    expect(reds).toEqual(near([191, 64, 128, 128, 96, 255]));
  });

  test.each([0, 17, 45])(
    "round corners, turned by %i degrees, cover each pixel by its share",
    async (rotate) => {
      const window = await open({ scale: 2 });
      await paintedView(
        window,
        { x: 20, y: 30, width: 60, height: 40, cornerRadius: 12, transform: { rotate } },
        WHITE,
      );
      const image = await window.screenshot();
      const [cos, sin] = [Math.cos, Math.sin].map((of) => of((rotate * Math.PI) / 180));
      const distance = (x, y) =>
        outside((x - 100) * cos + (y - 100) * sin, (y - 100) * cos - (x - 100) * sin, 60, 40, 24);
      const shareOf = (x, y) => {
        if (Math.abs(distance(x + 0.5, y + 0.5)) > 1) return Number(distance(x + 0.5, y + 0.5) < 0);
        const samples = Array.from({ length: 256 }, (_, at) => [
          x + ((at % 16) + 0.5) / 16,
          y + (at + 0.5) / 256,
        ]);
        return samples.filter((sample) => distance(...sample) < 0).length / 256;
      };
      let worst = 0;
      for (let y = 0; y < 200; y++) {
        for (let x = 0; x < 200; x++)
          worst = Math.max(worst, Math.abs(image.data[4 * (200 * y + x)] / 255 - shareOf(x, y)));
      }
      // A hard edge would be off by a half.
      expect(worst).toBeLessThan(0.07);
    },
  );

  test.each([
    [0, 20],
    [10, 16],
    [20, 4],
    [6, 120],
  ])(
    "a shadow of radius %i and blur %i is within the 5% of a Gaussian that CSS allows",
    async (cornerRadius, blur) => {
      const window = await open();
      // The view itself lies outside the window.
      const shadow = { blur, x: 200, y: 8, color: "white" };
      window.createView({ x: -175, y: 22, width: 50, height: 40, cornerRadius, shadow });
      const image = await window.screenshot();
      const weight = (offset) => Math.exp(-2 * (offset / blur) ** 2) / (Math.sqrt(Math.PI / 2) * blur);
      for (let at = 0; at < 100; at += 3) {
        for (const [x, y] of [
          [at, 50],
          [at, Math.min(at + 5, 99)],
        ]) {
          let expected = 0;
          for (let v = -19.75; v < 20; v += 0.5) {
            for (let u = -24.75; u < 25; u += 0.5) {
              if (outside(u, v, 25, 20, cornerRadius) <= 0)
                expected += weight(x - 49.5 - u) * weight(y - 49.5 - v) * 0.25 * 255;
            }
          }
          expect(Math.abs(image.pixel(x, y)[0] - expected), `${x}, ${y}`).toBeLessThan(12);
        }
      }
    },
  );

  test("a shadow fades and turns with its view, and does not show through it", async () => {
    const window = await open({ background: "white" });
    const view = await paintedView(
      window,
      { ...BOUNDS, shadow: { x: 10, color: "black" }, opacity: 0.4 },
      RED,
    );
    expect(await pixelsOf(window, [69, 50], [70, 50], [80, 50])).toEqual([
      near([255, 153, 153, 255]),
      near([153, 153, 153, 255]),
      WHITE,
    ]);
    Object.assign(view, { opacity: 1, transform: { rotate: 90 } });
    expect(await pixelsOf(window, [50, 75], [75, 50])).toEqual([BLACK, WHITE]);
    view.shadow = null;
    expect(await pixelsOf(window, [50, 75])).toEqual([WHITE]);
  });

  test("a one-pixel checkerboard at an eighth of its size or less is an even grey", async () => {
    const window = await open();
    const size = { width: 403, height: 301 };
    const board = await paintedView(window, { ...size, visible: false }, (x, y) =>
      (x + y) % 2 ? WHITE : BLACK,
    );
    const levels = ({ data }) =>
      [...new Set(data.filter((_, at) => at % 4 < 3))].filter((level) => Math.abs(level - 127.5) > 1);
    const mirror = window.createView({ x: 0 });
    mirror.mirror(board);
    for (const [width, height] of [
      [51, 38],
      [45, 33],
      [31, 23],
      [13, 9],
      [1, 1],
      [50, 100],
    ]) {
      mirror.setBounds({ width, height });
      expect(levels(await mirror.screenshot()), `${width}x${height}`).toEqual([]);
    }
    mirror.visible = false;
    board.visible = true;
    for (const transform of [{ scale: 0.5 }, { scale: 0.125 }, { scale: 0.11, rotate: 20 }]) {
      board.transform = { ...transform, x: -151.5, y: -100.5 };
      expect(levels((await window.screenshot()).crop({ x: 40, y: 40, width: 20, height: 20 }))).toEqual([]);
    }
  });

  test("a group moves, clips and fades its views as one", async () => {
    const window = await open({ background: "blue" });
    const below = await paintedView(window, { x: 0, y: 0, width: 30, height: 30 }, RED);
    const above = await paintedView(window, { x: 20, y: 0, width: 60, height: 30 }, GREEN);
    const group = window.createGroup([above, below], { opacity: 0.4 });
    const [red, green] = [near([102, 0, 153, 255]), near([0, 102, 153, 255])];
    expect(await pixelsOf(window, [10, 10], [25, 10], [79, 10])).toEqual([red, green, green]);
    group.setBounds({ x: 10, y: 40, width: 50, height: 20 });
    expect(await pixelsOf(window, [10, 10], [10, 40], [59, 59], [60, 59], [59, 60])).toEqual([
      BLUE,
      red,
      green,
      BLUE,
      BLUE,
    ]);
    Object.assign(group, { transform: { rotate: 180 }, cornerRadius: 8 });
    expect(await pixelsOf(window, [15, 50], [55, 50], [10, 40])).toEqual([green, red, BLUE]);
    group.visible = false;
    expect([await pixelsOf(window, [15, 50]), above.visible]).toEqual([[BLUE], true]);
    group.close();
    expect(await pixelsOf(window, [10, 10], [25, 10])).toEqual([RED, GREEN]);
  });

  test("a label turns like any view, and an overlay stays on the view that it is over", async () => {
    const window = await open();
    const label = new Label(window, { text: "", ...BOUNDS, background: "red" });
    label.view.transform = { rotate: 90 };
    expect(await pixelsOf(window, [50, 32], [32, 50])).toEqual([RED, BLACK]);
    await label.close();
    const view = window.createView({ x: 20, y: 20, width: 60, height: 60 });
    new Overlay(view, { text: "", corner: "top-left", margin: 0, background: "lime", radius: 0 });
    view.transform = { rotate: 180 };
    expect(await pixelsOf(window, [21, 21], [78, 78])).toEqual([BLACK, GREEN]);
    window.createGroup([view], { transform: { x: 10 } });
    expect(await pixelsOf(window, [88, 78], [90, 78])).toEqual([GREEN, BLACK]);
  });

  test.each([
    { scale: 0 },
    { scale: 1e-300 },
    { rotateY: 90 },
    { rotateX: -90, perspective: 50 },
    { rotateY: 89.9999999999 },
    { x: 1e6, scale: 1000 },
    { rotateY: -60, perspective: 10, origin: { x: -100, y: 10 } },
  ])("%o gives an empty picture, which takes no input", async (transform) => {
    const window = await open();
    const view = await paintedView(window, { ...BOUNDS, shadow: { color: "red" }, transform }, WHITE);
    view.on("pointerdown", expect.unreachable);
    await window.mouse.click(50.25, 50.25);
    expect(new Set((await window.screenshot()).data)).toEqual(new Set([0, 255]));
    expect(await pixelsOf(window, [50, 50], [49, 49])).toEqual([BLACK, BLACK]);
  });

  test("of a view that reaches behind the eye, only the rest shows", async () => {
    const window = await open();
    const transform = { rotateX: 80, perspective: 10 };
    await paintedView(window, { x: 10, y: 10, width: 80, height: 80, transform }, quarters(80, 80));
    expect(await pixelsOf(window, [50, 0], [50, 47], [0, 99], [99, 99])).toEqual([BLACK, BLACK, BLUE, WHITE]);
  });
});

test("a bad look is refused by name, and changes nothing", async () => {
  await using ui = await UIProcess.start({ host: "headless" });
  const window = await ui.createWindow();
  const look = { transform: { x: 1 }, shadow: { blur: 2 }, cornerRadius: 3 };
  for (const subject of [window.createView(look), window.createGroup([], look)]) {
    for (const [change, message] of [
      [{ transform: { rotate: Number.NaN } }, /transform.rotate must be a number .*got NaN/],
      [{ transform: { scale: Infinity } }, /transform.scale/],
      [{ transform: { x: "1" } }, /transform.x/],
      [{ transform: { perspective: 0 } }, /transform.perspective/],
      [{ transform: { origin: { x: 1 } } }, /transform.origin.y/],
      [{ transform: { rotation: 5 } }, /any of x, y, .*rotate, /],
      [{ transform: "rotate(5deg)" }, /transform must be null or an object/],
      [{ shadow: { blur: 1e9 } }, /shadow.blur must be a number from 0 to 1000/],
      [{ shadow: { color: "dark" } }, /shadow.color/],
      [{ cornerRadius: -1 }, /cornerRadius/],
    ]) {
      expect(() => Object.assign(subject, change)).toThrow(message);
      await expect(subject.animate(change)).rejects.toThrow(InvalidArgumentError);
    }
    expect(() => Object.assign(subject.transform, { x: 2 })).toThrow(TypeError);
    expect(subject).toMatchObject(look);
  }
  expect(() => window.createView({ cornerRadius: Number.NaN })).toThrow(InvalidArgumentError);
  expect(window.views).toHaveLength(1);
});
