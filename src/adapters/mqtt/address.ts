const SCHEMES = ['mqtt:', 'mqtts:', 'ws:', 'wss:'];

/** A bare host means mqtt://. Undefined for what is no broker's address. */
export function parseBrokerUrl(text: string): URL | undefined {
  const trimmed = text.trim().replace(/^tcp:\/\//i, 'mqtt://');
  const full = trimmed.includes('://') ? trimmed.replace(/^(ssl|tls):/i, 'mqtts:') : `mqtt://${trimmed}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  return url && SCHEMES.includes(url.protocol) && url.hostname !== '' ? url : undefined;
}

/** Without any user or password, so that it can be shown. */
export function addressOf({ protocol, host }: URL): string {
  return `${protocol}//${host}`;
}
