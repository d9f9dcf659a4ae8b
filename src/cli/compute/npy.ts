// NumPy's .npy format: a magic string, a version, a Python dictionary as text, and the elements.
import { bytesOf } from "../../compute/array-types.js";
import { FileError } from "../../errors.js";
import { countOf, type Elements, type ElementType, type Numbers } from "./elements.js";

const MAGIC = Buffer.from("\x93NUMPY", "latin1");
const HEADER_ALIGNMENT = 64;

type ElementReader = (data: DataView, offset: number, littleEndian: boolean) => number | bigint;

const READERS: Readonly<Record<string, ElementReader>> = {
  b1: (data, at) => Number(data.getUint8(at) !== 0),
  i1: (data, at) => data.getInt8(at),
  u1: (data, at) => data.getUint8(at),
  i2: (data, at, little) => data.getInt16(at, little),
  u2: (data, at, little) => data.getUint16(at, little),
  i4: (data, at, little) => data.getInt32(at, little),
  u4: (data, at, little) => data.getUint32(at, little),
  i8: (data, at, little) => data.getBigInt64(at, little),
  u8: (data, at, little) => data.getBigUint64(at, little),
  f2: (data, at, little) => fromHalf(data.getUint16(at, little)),
  f4: (data, at, little) => data.getFloat32(at, little),
  f8: (data, at, little) => data.getFloat64(at, little),
};

function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

export function isNpy(bytes: Buffer): boolean {
  return bytes.subarray(0, MAGIC.length).equals(MAGIC);
}

export function decodeNpy(bytes: Buffer, file: string): Numbers {
  const fail = (problem: string): FileError => new FileError(`${file} ${problem}.`);
  if (!isNpy(bytes) || bytes.length < 12) throw fail("is not a NumPy .npy file");
  const version = bytes.readUInt8(6);
  if (version < 1 || version > 3)
    throw fail(`is in version ${version} of the .npy format; 1 to 3 can be read`);
  const lengthBytes = version === 1 ? 2 : 4;
  const start = 8 + lengthBytes + bytes.readUIntLE(8, lengthBytes);
  const header = bytes.toString("latin1", 8 + lengthBytes, Math.min(start, 65_536));

  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header)?.[1];
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (!descr || !order || lengths === undefined) throw fail("has a damaged .npy header");
  const [, byteOrder, code = "", sizeText] = /^([<>|=]?)([a-z](\d))$/.exec(descr[1] ?? "") ?? [];
  const read = READERS[code];
  if (!read) {
    throw fail(
      `holds ${descr[1] ? `elements of type ${descr[1]}` : "records"}, not real numbers. ` +
        "Convert them with astype(), or save their bytes to a .bin file with tofile()",
    );
  }

  const shape = lengths.match(/\d+/g)?.map(Number) ?? [];
  const size = Number(sizeText);
  const expected = countOf(shape) * size;
  if (bytes.length - start !== expected) {
    throw fail(
      `has ${Math.max(bytes.length - start, 0)} bytes of data, but its shape (${shape}) needs ${expected}`,
    );
  }
  const data = new DataView(bytes.buffer, bytes.byteOffset + start, expected);
  const position = order === "True" ? columnMajor(shape) : (index: number): number => index;
  return { shape, decimal: false, at: (index) => read(data, position(index) * size, byteOrder !== ">") };
}

/** Maps an index in row-major order to the index of the same element in column-major order. */
function columnMajor(shape: readonly number[]): (index: number) => number {
  const reversed = shape.filter((length) => length > 1).reverse();
  return (index) => {
    let rest = index;
    let position = 0;
    for (const length of reversed) {
      position = position * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    return position;
  };
}

export function encodeNpy(elements: Elements, type: ElementType, shape: readonly number[]): Uint8Array[] {
  const size = elements.BYTES_PER_ELEMENT;
  const descr = `${size === 1 ? "|" : "<"}${type[0]}${size}`;
  const lengths = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${lengths}), }`;
  const header = Buffer.alloc(
    Math.ceil((10 + dictionary.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT,
    " ",
  );
  header.set([...MAGIC, 1, 0]);
  header.writeUInt16LE(header.length - 10, 8);
  header.write(dictionary, 10);
  header.write("\n", header.length - 1);
  return [header, bytesOf(elements)];
}
