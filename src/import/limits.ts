/** Ten years of a hundred homes' hourly data are 8.8 million rows and 0.4 GB. */
export const LIMITS = {
  tableBytes: 2e9,
  /** A workbook or zip archive is held in memory, and so is the text of a sheet. */
  archiveBytes: 100e6,
  unpackedBytes: 250e6,
  archiveEntries: 1000,
  scenarioBytes: 1e6,
  /** Lines of a file, and also homes times slots. */
  rows: 25_000_000,
  /** Home Assistant's energy.csv has a column for every hour. */
  lineCharacters: 4_000_000,
  columns: 100_000,
  homes: 2000,
  nameCharacters: 200,
  spanYears: 30,
  firstYear: 1990,
  lastYear: 2099,
  slotKwh: 100_000,
  pricePerKwh: 1_000_000,
} as const;
