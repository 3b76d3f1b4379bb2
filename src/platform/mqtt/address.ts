const SCHEMES = ['mqtt:', 'mqtts:', 'ws:', 'wss:'];
/** No host name has a part this long. A join code or a token in the wrong field does, and must not be shown or looked up. */
const OVERLONG_LABEL = /[^.]{64}/;

/** A bare host means mqtt://. Undefined for what is no broker's address. */
export function parseBrokerUrl(text: string): URL | undefined {
  const trimmed = text.trim().replace(/^tcp:\/\//i, 'mqtt://');
  const full = trimmed.includes('://') ? trimmed.replace(/^(ssl|tls):/i, 'mqtts:') : `mqtt://${trimmed}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  const hasHost = url !== undefined && url.hostname !== '' && !OVERLONG_LABEL.test(url.hostname);
  return hasHost && SCHEMES.includes(url.protocol) ? url : undefined;
}

/** Without any user or password, so that it can be shown. */
export function addressOf({ protocol, host }: URL): string {
  return `${protocol}//${host}`;
}
