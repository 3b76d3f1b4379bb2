import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../../common/explanation';
import { LIMITS } from '../limits';
import { counted } from '../messages';
import { BLOCK_BYTES, type Bytes, checkSize, whileReading } from './text-file';

/** Deflate packs at most a thousand to one, so one step unpacks to at most 16 MB. */
const STEP_BYTES = 16_384;

/** The files in a zip archive, by name. */
export type Archive = Map<string, Bytes>;

// Loaded on first use, so that only a process that meets an archive pays for it.
const zipLibrary = (): typeof import('fflate') => require('fflate');

function damaged(path: string, cause: string): InputError {
  return new InputError(
    `${path} is a damaged workbook or zip archive (${cause}). Download it again, or save it as CSV.`,
  );
}

function unpacking(path: string, action: () => unknown): void {
  try {
    action();
  } catch (error) {
    throw error instanceof InputError ? error : damaged(path, messageOf(error));
  }
}

export function checkUnpackedSize(path: string, bytes: number): void {
  if (bytes <= LIMITS.unpackedBytes) return;
  throw new InputError(
    `${path} unpacks to more than the limit of ${LIMITS.unpackedBytes / 1e6} MB. Use a shorter period, or CSV.`,
  );
}

/** Stops as soon as there is more than the archive declared, so a false size cannot get round the limit. */
function* unpack(path: string, packed: Buffer, name: string, declaredBytes: number): Generator<Buffer> {
  const { Unzip, UnzipInflate } = zipLibrary();
  const pieces: Uint8Array[] = [];
  let unpackedBytes = 0;
  let isWhole = false;
  const unzip = new Unzip((file) => {
    if (file.name !== name) return;
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      unpackedBytes += piece.length;
      if (unpackedBytes > declaredBytes) throw damaged(path, 'it unpacks to more than it declares');
      pieces.push(piece);
      isWhole = isLast;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < packed.length && !isWhole; at += STEP_BYTES) {
    unpacking(path, () => unzip.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length));
    const all = Buffer.concat(pieces.splice(0));
    for (let from = 0; from < all.length; from += BLOCK_BYTES) yield all.subarray(from, from + BLOCK_BYTES);
  }
  if (unpackedBytes < declaredBytes) throw damaged(path, 'a part is missing');
}

export function openArchive(path: string): Archive {
  checkSize(path, LIMITS.archiveBytes);
  const packed = whileReading(path, () => readFileSync(path));
  const archive: Archive = new Map();
  let totalBytes = 0;
  let entryCount = 0;
  const list = ({ name, originalSize }: { name: string; originalSize: number }): false => {
    totalBytes += originalSize;
    checkUnpackedSize(path, totalBytes);
    if (++entryCount > LIMITS.archiveEntries) {
      throw new InputError(`${path} holds more than the limit of ${counted(LIMITS.archiveEntries, 'file')}.`);
    }
    if (originalSize > 0) archive.set(name, () => unpack(path, packed, name, originalSize));
    return false;
  };
  unpacking(path, () => zipLibrary().unzipSync(packed, { filter: list }));
  return archive;
}
