// A login inside an address, as in mqtt://user:password@host, would be in every exported flow. It is kept as a credential.

/** The settings that hold an address, by node type. */
const ADDRESS_KEYS = new Map([
  ['commons-home-assistant', ['url', 'brokerUrl']],
  ['commons-neighbourhood', ['brokerUrl']],
]);

export const loginKeyOf = (addressKey: string): string => `${addressKey}Login`;

const SCHEME = /^(\w+:\/\/)?/;
/** Here the first "@" is in the path or the query. An MQTT address has neither, so there it ends an odd password. */
const HOST_THEN_PATH = /^((http|ws)s?:\/\/)?(\[[^\]@]*\]|[^:@/?#]+)(:\d+)?[/?#]/i;

function parts(address: unknown): [scheme: string, rest: string] {
  const text = String(address ?? '').trim();
  const [scheme = ''] = SCHEME.exec(text) ?? [];
  return [scheme, text.slice(scheme.length)];
}

/** The login is left exactly as it was written, so that `withLogin` gives the same address back. */
export function splitLogin(typed: unknown): { address: string; login: string } {
  const [scheme, rest] = parts(typed);
  const end = HOST_THEN_PATH.test(scheme + rest) ? -1 : rest.lastIndexOf('@');
  return { address: scheme + rest.slice(end + 1), login: rest.slice(0, Math.max(end, 0)) };
}

/** An address from an environment variable may still have a login of its own, which then stands. */
export function withLogin(address: string, login: string | undefined): string {
  const [scheme, rest] = parts(address);
  return login && rest && !splitLogin(address).login ? `${scheme}${login}@${rest}` : address;
}

/** Rewrites the addresses among these settings, and returns the credentials that were in them. */
export function takeLogins(type: string, settings: Record<string, unknown>): Record<string, string> {
  const credentials: Record<string, string> = {};
  for (const key of ADDRESS_KEYS.get(type) ?? []) {
    const { address, login } = splitLogin(settings[key]);
    if (!login) continue;
    settings[key] = address;
    credentials[loginKeyOf(key)] = login;
  }
  return credentials;
}
