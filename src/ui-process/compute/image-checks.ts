import { invalid } from "../../check.js";
import { STORAGE_FORMATS } from "../../compute/image-formats.js";
import type { KernelLayout, StorageImage } from "../../compute/messages.js";
import { InvalidArgumentError, LimitError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import type { DeviceLimits } from "../../gpu/driver-info.js";
import { isObject } from "../../shape.js";
import { arrayOf, type BoundMemory, checkBufferSize, memoryOf } from "./dispatch-checks.js";

export interface BoundImage extends BoundMemory, Size {}

/** Pairs each image that the kernel uses with its pixels. Those for one that it only declares are left out. */
export function bindImages(layout: KernelLayout, images: unknown, limits: DeviceLimits): BoundImage[] {
  if (!isObject(images) || Array.isArray(images) || images instanceof Map) {
    throw invalid("images", "an object of images by name", images);
  }
  for (const key of Object.keys(images)) {
    if (layout.declaredUniforms.some(({ name }) => name === key)) continue;
    const known = layout.images.map(({ name }) => name).join(", ");
    throw new InvalidArgumentError(`The kernel has no image ${key}. It uses ${known || "none"}.`);
  }
  return layout.images.map((image) => bindImage(image, images[image.name], limits));
}

function bindImage(
  { name, format, readonly }: StorageImage,
  given: unknown,
  limits: DeviceLimits,
): BoundImage {
  const label = `images.${name}`;
  if (given === undefined) {
    throw new InvalidArgumentError(`Image ${name} is unbound: give its width, height and data as ${label}.`);
  }
  if (!isObject(given)) throw invalid(label, "an object with width, height and data", given);
  const width = checkSide(`${label}.width`, given.width, limits);
  const height = checkSide(`${label}.height`, given.height, limits);
  const data = memoryOf(`${label}.data`, given.data);
  const array = arrayOf(data);
  const { channels, type } = STORAGE_FORMATS[format];
  const length = width * height * channels;
  const typeName = array[Symbol.toStringTag];
  if (typeName.replace("Clamped", "") !== type.name || array.length !== length) {
    throw new InvalidArgumentError(
      `Image ${name} is ${format}, so ${width}x${height} pixels take a ${type.name} of ${length}; ` +
        `got a ${typeName} of ${array.length}.`,
    );
  }
  checkBufferSize(array.byteLength, limits);
  return { label, readonly, data, width, height, seenAs: `${width}x${height} ${format}` };
}

function checkSide(label: string, side: unknown, { maxTextureSize }: DeviceLimits): number {
  if (typeof side !== "number" || !Number.isInteger(side) || side < 1) {
    throw invalid(label, "a whole number, 1 or more", side);
  }
  if (side <= maxTextureSize) return side;
  throw new LimitError(
    `${label} is ${side}, which is over the driver's limit of ${maxTextureSize} (MAX_TEXTURE_SIZE). ` +
      "Split the image, or use a storage block.",
  );
}
