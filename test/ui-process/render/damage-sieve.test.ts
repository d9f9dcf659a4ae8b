import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { captureOf, draw, group, layer, noise, RED, rect, shmBuffer, viewpoint } from "./frames.js";
import { BACKGROUND, presenterOn, RecordingOutput } from "./recording-output.js";
import { useRenderer } from "./renderers.js";

const SIZE = { width: 300, height: 230 };
const renderer = await useRenderer("software");

/** A window with one buffer that fills it. `show` returns what was painted. */
function start() {
  const output = new RecordingOutput(SIZE, 2);
  output.accepts = false;
  const { graph, presenter } = presenterOn(output, renderer);
  onTestFinished(() => presenter.close());
  const buffer = shmBuffer(SIZE.width, SIZE.height, "xrgb8888", noise(0));
  const shown = layer(buffer);
  graph.root.children = [group([shown])];
  const show = (damage = [buffer.bounds]) => {
    output.last = undefined;
    shown.picture.show(buffer, damage);
    presenter.repaint();
    return output.last?.painted;
  };
  const whole = { root: graph.root, viewpoint: viewpoint(SIZE.width, SIZE.height, BACKGROUND) };
  // The second frame is the first with damage of its own, and so the first that is hashed.
  show();
  show();
  return { buffer, show, isExact: () => output.screen.equals(captureOf(renderer, whole).data) };
}

test("of a buffer that is declared wholly damaged, only the tiles that changed are painted", () => {
  const { buffer, show } = start();
  expect(show()).toBeUndefined();
  draw(buffer, rect(130, 40, 1, 30), () => RED);
  draw(buffer, rect(299, 229, 1, 1), () => RED);
  expect(show()).toEqual([rect(128, 32, 128, 64), rect(256, 224, 44, 6)]);
});

test("a picture that changes everywhere is examined less often, and again once it is calm", () => {
  const { buffer, show } = start();
  for (let seed = 1; seed < 5; seed++) {
    draw(buffer, buffer.bounds, noise(seed));
    show();
  }
  expect(show()).toEqual([buffer.bounds]);
  expect(Array.from({ length: 8 }, () => show()).at(-1)).toBeUndefined();
});

test("no change is missed, whether damage is whole or exact, and pixels return to what they were", () => {
  const { buffer, show, isExact } = start();
  const step = fc.record({
    x: fc.constantFrom(0, 127, 128, 299),
    y: fc.constantFrom(0, 31, 32, 229),
    red: fc.nat(1),
    whole: fc.boolean(),
  });
  for (const [index, { x, y, red, whole }] of fc.sample(step, { seed: 7, numRuns: 120 }).entries()) {
    draw(buffer, rect(x, y, 1, 1), () => [red, 0, 0, 255]);
    show(whole ? undefined : [rect(x, y, 1, 1)]);
    expect(isExact(), `frame ${index}`).toBe(true);
  }
});
