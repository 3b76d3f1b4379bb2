import { InputError } from '../../common/explanation';
import { LIMITS } from '../limits';
import { listed } from '../messages';
import type { Reading } from '../reading-options';
import { openArchive } from './archive';
import { byteBlocks, checkSize, type TextFile, textFileOf } from './text-file';
import { openWorkbook, WORKBOOK_PART } from './workbook';

/** What suppliers and archivers pack beside the data. */
const NOT_DATA = /^__MACOSX\/|(^|\/)\.|\.(html?|xslt?|pdf|css|png|jpe?g)$/i;

/** A text file, a workbook's sheet, or the one file in a zip archive. The content tells which, not the name. */
export function openFile(path: string, reading: Reading): TextFile {
  checkSize(path, LIMITS.tableBytes);
  const [head] = byteBlocks(path);
  if (head?.toString('hex', 0, 4) !== '504b0304') return textFileOf(path, () => byteBlocks(path), reading);
  const archive = openArchive(path);
  if (archive.has(WORKBOOK_PART)) return openWorkbook(path, archive, reading);
  if (archive.has('mimetype')) throw new InputError(`${path} is an OpenDocument file. Save it as xlsx or CSV.`);
  const entries = [...archive].filter(([name]) => !NOT_DATA.test(name));
  if (entries[0] && entries.length === 1) return textFileOf(path, entries[0][1], reading);
  const held = listed([...archive.keys()]) || 'nothing';
  throw new InputError(`${path} is a zip archive that holds ${held}. Unpack it, and name the files that you want.`);
}
