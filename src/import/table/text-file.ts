import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../common/explanation';
import { LIMITS } from '../limits';
import { counted } from '../messages';
import { howToSettle, type Reading } from '../reading-options';

const BLOCK_BYTES = 65_536;
const WESTERN_CODE_PAGE = 'windows-1252';

/** By the first bytes, in hexadecimal. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^504b0304/, 'a spreadsheet (xlsx, ods) or a zip archive, not text. Unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an Excel workbook (xls), not text. Save the sheet as CSV'],
  [/^1f8b/, 'compressed with gzip. Unpack it first'],
  [/^25504446/, 'a PDF document. Ask for the data as CSV'],
  [/^(fffe0000|0000feff)/, 'saved as UTF-32. Save it as UTF-8'],
];

export interface TextFile {
  path: string;
  encoding: string;
}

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

function whileReading<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileFault(path, 'read', error);
  }
}

/** A block is valid only until the next is asked for. */
function* byteBlocks(path: string): Generator<Buffer> {
  const descriptor = whileReading(path, () => openSync(path, 'r'));
  const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
  const read = (): number => whileReading(path, () => readSync(descriptor, buffer));
  try {
    for (let size = read(); size > 0; size = read()) yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

function checkSize(path: string, limitBytes: number): void {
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
function checkLineCount(path: string): void {
  let lines = 0;
  for (const block of byteBlocks(path)) {
    lines += countOf(0x0a, block) || countOf(0x0d, block);
    if (lines > LIMITS.rows) {
      throw new InputError(`${path} has more than the limit of ${counted(LIMITS.rows, 'line')}. Use a shorter period.`);
    }
  }
}

function isUtf8(path: string): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (const block of byteBlocks(path)) decoder.decode(block, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}

/** Checks that a file is text within the limits, and finds its encoding. */
export function openTextFile(path: string, limitBytes: number, reading: Reading): TextFile {
  checkSize(path, limitBytes);
  const [head = Buffer.alloc(0)] = byteBlocks(path);
  const otherFormat = OTHER_FORMATS.find(([start]) => start.test(head.toString('hex', 0, 4)));
  if (otherFormat) throw new InputError(`${path} is ${otherFormat[1]}.`);
  const utf16 = utf16Of(head);
  if (!utf16 && head.includes(0)) throw new InputError(`${path} is a binary file, not text.`);
  checkLineCount(path);
  if (utf16 || head.toString('hex', 0, 3) === 'efbbbf' || isUtf8(path)) return { path, encoding: utf16 ?? 'utf-8' };
  if (!reading.encoding) {
    const cure = howToSettle('encoding', 'windows-1250');
    reading.notices.push(
      `${path} is not Unicode and was read as ${WESTERN_CODE_PAGE}. If names look wrong, give its code page, as in ${cure}.`,
    );
  }
  return { path, encoding: reading.encoding ?? WESTERN_CODE_PAGE };
}

/** The text piece by piece, without a byte-order mark, and with every kind of line end turned into "\n". */
export function* textBlocks({ path, encoding }: TextFile): Generator<string> {
  const decoder = new TextDecoder(encoding);
  let heldBack = '';
  for (const block of byteBlocks(path)) {
    const text = heldBack + decoder.decode(block, { stream: true });
    // The line feed that belongs to a carriage return may be in the next block.
    heldBack = text.endsWith('\r') ? '\r' : '';
    yield text.slice(0, text.length - heldBack.length).replace(/\r\n?/g, '\n');
  }
}

export function readSmallText(path: string, reading: Reading): string {
  return [...textBlocks(openTextFile(path, LIMITS.scenarioBytes, reading))].join('');
}
