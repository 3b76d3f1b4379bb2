import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../common/explanation';
import { LIMITS } from '../limits';
import { counted } from '../messages';
import { howToSettle, type Reading } from '../reading-options';

export const BLOCK_BYTES = 65_536;
const WESTERN_CODE_PAGE = 'windows-1252';

/** By the first bytes, in hexadecimal. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^504b0304/, 'a workbook or a zip archive, not text. Unpack it, or save it as text'],
  [/^d0cf11e0/, 'an old Excel workbook (xls), or one with a password. Save it as xlsx or CSV'],
  [/^1f8b/, 'compressed with gzip. Unpack it first'],
  [/^25504446/, 'a PDF document. Ask for the data as CSV'],
  [/^(fffe0000|0000feff)/, 'saved as UTF-32. Save it as UTF-8'],
];

export interface TextFile {
  path: string;
  /** The text anew, piece by piece, without a byte-order mark, and with "\n" for every kind of line end. */
  blocks(): Iterable<string>;
  /** Where the format settles it. */
  delimiter?: string;
}

/** Reads anew each time. A block is valid only until the next is asked for. */
export type Bytes = () => Iterable<Buffer>;

export function fileFault(path: string, verb: 'read' | 'written', error: unknown): InputError {
  const causes: Record<string, string> = {
    ENOENT: 'there is no such file',
    EACCES: 'permission is denied',
    ENOTDIR: 'a part of its path is not a folder',
    ENOSPC: 'the disk is full',
  };
  const cause = causes[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`${path} cannot be ${verb}: ${cause}.`);
}

export function whileReading<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileFault(path, 'read', error);
  }
}

export function* byteBlocks(path: string): Generator<Buffer> {
  const descriptor = whileReading(path, () => openSync(path, 'r'));
  const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
  const read = (): number => whileReading(path, () => readSync(descriptor, buffer));
  try {
    for (let size = read(); size > 0; size = read()) yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

export function checkSize(path: string, limitBytes: number): void {
  const stats = whileReading(path, () => statSync(path));
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name a file in it.`);
  if (!stats.isFile()) throw new InputError(`${path} is a pipe or a device. Save its content as a file first.`);
  if (stats.size === 0) throw new InputError(`${path} is empty.`);
  if (stats.size <= limitBytes) return;
  throw new InputError(
    `${path} is too large: ${Math.ceil(stats.size / 1e6)} MB, and the limit is ${limitBytes / 1e6} MB.`,
  );
}

/** By the byte-order mark or, without one, by the zero that accompanies every Latin letter. */
function utf16Of(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 8);
  if (/^(fffe|((?!00)..00){4})/.test(start)) return 'utf-16le';
  return /^(feff|(00(?!00)..){4})/.test(start) ? 'utf-16be' : undefined;
}

function countOf(byte: number, block: Buffer): number {
  let count = 0;
  for (let at = block.indexOf(byte); at >= 0; at = block.indexOf(byte, at + 1)) count++;
  return count;
}

/** Counting bytes is many times quicker than reading rows, so an oversized file is refused early. */
function checkLineCount(path: string, bytes: Bytes): void {
  let lines = 0;
  for (const block of bytes()) {
    lines += countOf(0x0a, block) || countOf(0x0d, block);
    if (lines > LIMITS.rows) {
      throw new InputError(`${path} has more than the limit of ${counted(LIMITS.rows, 'line')}. Use a shorter period.`);
    }
  }
}

function isUtf8(bytes: Bytes): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (const block of bytes()) decoder.decode(block, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}

function encodingOf(path: string, bytes: Bytes, reading: Reading): string {
  const [head = Buffer.alloc(0)] = bytes();
  const otherFormat = OTHER_FORMATS.find(([start]) => start.test(head.toString('hex', 0, 4)));
  if (otherFormat) throw new InputError(`${path} is ${otherFormat[1]}.`);
  const utf16 = utf16Of(head);
  if (!utf16 && head.includes(0)) throw new InputError(`${path} is a binary file, not text.`);
  checkLineCount(path, bytes);
  if (utf16 || head.toString('hex', 0, 3) === 'efbbbf' || isUtf8(bytes)) return utf16 ?? 'utf-8';
  if (!reading.encoding) {
    const cure = howToSettle('encoding', 'windows-1250');
    reading.notices.push(
      `${path} is not Unicode and was read as ${WESTERN_CODE_PAGE}. If names look wrong, give its code page, as in ${cure}.`,
    );
  }
  return reading.encoding ?? WESTERN_CODE_PAGE;
}

export function* decoded(bytes: Bytes, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding);
  let heldBack = '';
  for (const block of bytes()) {
    const text = heldBack + decoder.decode(block, { stream: true });
    // The line feed that belongs to a carriage return may be in the next block.
    heldBack = text.endsWith('\r') ? '\r' : '';
    yield text.slice(0, text.length - heldBack.length).replace(/\r\n?/g, '\n');
  }
}

/** Checks that the bytes are text within the limit of lines, and finds their encoding. */
export function textFileOf(path: string, bytes: Bytes, reading: Reading): TextFile {
  const encoding = encodingOf(path, bytes, reading);
  return { path, blocks: () => decoded(bytes, encoding) };
}

export function readSmallText(path: string, reading: Reading): string {
  checkSize(path, LIMITS.scenarioBytes);
  return [...textFileOf(path, () => byteBlocks(path), reading).blocks()].join('');
}
