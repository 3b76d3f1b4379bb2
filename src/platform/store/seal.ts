import { createHash } from 'node:crypto';

export function digestOf(text: string, digits: number): string {
  return createHash('sha256').update(text).digest('hex').slice(0, digits);
}

const checksumOf = (version: number, json: string): string => digestOf(`${version}:${json}`, 16);

/** One line of JSON that carries its own version and checksum. */
export function seal(version: number, data: unknown): string {
  const json = JSON.stringify(data) ?? 'null';
  return `{"version":${version},"checksum":"${checksumOf(version, json)}","data":${json}}\n`;
}

/** The checksum covers the data and not its layout, so an editor's line endings or byte-order mark do no harm. */
export function unseal(
  text: string,
  newestVersion: number,
): { version: number; data: unknown } | { fault: 'damaged' | 'newer' } {
  try {
    const { version, checksum, data } = JSON.parse(text.trim());
    if (Number.isInteger(version) && version > newestVersion) return { fault: 'newer' };
    return checksum === checksumOf(version, JSON.stringify(data)) ? { version, data } : { fault: 'damaged' };
  } catch {
    return { fault: 'damaged' };
  }
}
