/** What a spreadsheet would run as a formula. Apostrophes before it count too, so that escaping can be undone. */
const FORMULA = /^'*\s*[=+\-@\t\r]/;

/** One cell of text that a spreadsheet shows as text. Not for numbers: a minus sign would be escaped. */
export function csvText(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Gives back the text of a parsed cell that `csvText` wrote. */
export function textOfCsvCell(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
