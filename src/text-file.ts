import { isUtf8 } from "node:buffer";
import { open } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { FileError, messageOf } from "./errors.js";

const MAX_TEXT_BYTES = 16 * 2 ** 20;

/** Why a file operation failed, in the system's words and without Node's repetition of the path. */
export function fileProblem(error: unknown): string {
  const errno = error instanceof Error && "errno" in error ? Number(error.errno) : 0;
  return (errno < 0 ? getSystemErrorMap().get(errno)?.[1] : undefined) ?? messageOf(error);
}

/** Reads a file or a pipe, and stops as soon as it proves longer than `maxBytes`. */
export async function readFileUpTo(path: string, maxBytes: number): Promise<Buffer> {
  try {
    const file = await open(path);
    try {
      if ((await file.stat()).size > maxBytes) throw tooLarge(maxBytes);
      return await gather(file.createReadStream({ autoClose: false, highWaterMark: 2 ** 20 }), maxBytes);
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw new FileError(`Cannot read ${path}: ${fileProblem(cause)}.`, { cause });
  }
}

/** Standard input may be a socket, which /dev/stdin cannot open. */
export function readStandardInput(maxBytes: number): Promise<Buffer> {
  return gather(process.stdin, maxBytes).catch((cause) => {
    throw new FileError(`Cannot read standard input: ${fileProblem(cause)}.`, { cause });
  });
}

const tooLarge = (maxBytes: number): Error => new Error(`it is larger than the limit of ${maxBytes} bytes`);

async function gather(stream: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads a text file however its editor saved it. See `decodeText`. */
export async function readTextFile(path: string, maxBytes: number = MAX_TEXT_BYTES): Promise<string> {
  const text = decodeText(await readFileUpTo(path, maxBytes));
  if (text.includes("\0")) throw new FileError(`${path} is not a text file: it holds NUL bytes.`);
  return text;
}

/**
 * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends every line with "\n".
 * Anything else is read as Latin-1, which keeps the ASCII of any legacy code page intact: enough for
 * shaders and numbers, where other characters occur only in comments.
 */
export function decodeText(bytes: Uint8Array): string {
  return normalizeText(decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)));
}

/** Drops byte-order marks and DOS's end-of-file mark, and ends every line with "\n". */
export function normalizeText(text: string): string {
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^(\uFEFF|\xEF\xBB\xBF)+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}

function decode(bytes: Buffer): string {
  for (const littleEndian of [true, false]) {
    if (looksWide(bytes, 4, littleEndian)) return decodeUtf32(bytes, littleEndian);
  }
  if (looksWide(bytes, 2, true)) return bytes.toString("utf16le");
  if (looksWide(bytes, 2, false)) return Buffer.from(bytes).swap16().toString("utf16le");
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

/** Whether the text starts with a byte-order mark of this form, or much of it is ASCII when read so. */
function looksWide(bytes: Buffer, unitSize: number, littleEndian: boolean): boolean {
  if (bytes.length === 0 || bytes.length % unitSize !== 0) return false;
  const unitAt = (at: number): number =>
    littleEndian ? bytes.readUIntLE(at, unitSize) : bytes.readUIntBE(at, unitSize);
  if (unitAt(0) === 0xfeff) return true;
  const sampled = Math.min(bytes.length, 65_536);
  let ascii = 0;
  for (let at = 0; at < sampled; at += unitSize) {
    const unit = unitAt(at);
    if (unit > 0 && unit < 0x80) ascii++;
  }
  return ascii * unitSize >= sampled / 8;
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const code = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}
