// All that a neighbour needs to connect, as one word to paste: "bc1.", the JSON in base64url, ".", and a checksum.
import { z } from 'zod';
import { InputError } from '../../common/explanation';
import { seedOf } from '../../common/random';
import { idOf } from './topics';

const VERSION = 1;
export const MOST_JOIN_CODE_LENGTH = 32_768;
export const DEFAULT_NEIGHBOURHOOD = 'commons';

const id = z.string().refine((text) => text !== '' && idOf(text) === text);

const invitationSchema = z.object({
  url: z.string(),
  neighbourhoodId: id,
  /** Absent for a coordinator that runs no household. */
  memberId: id.optional(),
  username: z.string(),
  password: z.string(),
  /** A private CA's certificate, as PEM. */
  ca: z.string().optional(),
});

export type Invitation = z.infer<typeof invitationSchema>;

const checksumOf = (body: string): string => seedOf(body).toString(16).padStart(8, '0');

export function encodeJoinCode(invitation: Invitation): string {
  const bytes = new TextEncoder().encode(JSON.stringify(invitation));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const body = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `bc${VERSION}.${body}.${checksumOf(body)}`;
}

function invitationIn(body: string): Invitation | undefined {
  try {
    const binary = atob(body.replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    return invitationSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return undefined;
  }
}

/** Bears the line breaks and quotes that mail adds. Its `InputError` never repeats the code, which holds a password. */
export function decodeJoinCode(pasted: string): Invitation {
  const code = pasted.length > 2 * MOST_JOIN_CODE_LENGTH ? '' : pasted.replace(/[^\w.-]/g, '');
  const [prefix = '', body = '', checksum] = code.split('.');
  if (!/^bc\d+$/i.test(prefix)) throw new InputError(`This is not a join code: one begins with "bc${VERSION}.".`);
  if (Number(prefix.slice(2)) > VERSION)
    throw new InputError('The join code needs a newer release of Battery Commons than this one.');
  const invitation = checksum === checksumOf(body) ? invitationIn(body) : undefined;
  if (!invitation) throw new InputError('The join code is incomplete or mistyped.');
  return invitation;
}
