import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../common/explanation';

const MOST_BYTES = 1_000_000;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** A CA's certificates as PEM, from a PEM or DER file. Whatever else is in it, such as a private key, is left behind. */
export function readAuthority(file: string): string {
  let bytes: Buffer;
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > MOST_BYTES) throw new Error("it is no file of a certificate's size");
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(`Cannot read the CA file ${file}: ${messageOf(error)}.`);
  }
  try {
    const certificates = bytes.toString().match(CERTIFICATE) ?? [bytes];
    return certificates.map((certificate) => new X509Certificate(certificate).toString()).join('');
  } catch {
    throw new InputError(`The CA file ${file} holds no certificate. It is usually called ca.crt.`);
  }
}
