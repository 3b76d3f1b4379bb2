import { failure, type Problem } from '../../common/explanation';

export interface Access {
  /** As a person would type or paste it. */
  url?: string;
  token?: string;
  /** Inside an add-on. It is used only when no URL is given, so that its token never goes anywhere else. */
  supervisor?: { token?: string; url?: string };
}

export interface Endpoint {
  socketUrl: string;
  /** Safe to show: it has no password, path or query. */
  address: string;
  token: string;
  /** Home Assistant may ban an address for failed logins, but never its Supervisor. */
  mayBan: boolean;
}

const SUPERVISOR_URL = 'http://supervisor/core';

function parseUrl(text: string): URL | undefined {
  const hasScheme = text.includes('://');
  const full = hasScheme ? text.replace(/^ws/i, 'http') : `http://${text}`;
  if (!URL.canParse(full)) return undefined;
  const url = new URL(full);
  if (!hasScheme && !/:\d+(\/|$)/.test(text)) url.port = '8123';
  return ['http:', 'https:'].includes(url.protocol) ? url : undefined;
}

/** Home Assistant cannot live under a path, so any other path is a page copied from the browser. */
function socketPath({ pathname }: URL): string {
  const path = pathname.replace(/\/+$/, '');
  if (path.endsWith('/websocket')) return path;
  return path === '/core' ? '/core/websocket' : '/api/websocket';
}

function endpointAt(text: string, token: string, mayBan: boolean): Endpoint | Problem {
  // What was typed is never repeated: it may be a token in the wrong field.
  const url = /^eyJ[\w-]+\.eyJ/.test(text) ? undefined : parseUrl(text);
  if (!url) return failure('ha/home-assistant-settings/bad-url');
  if (!token) return failure('ha/home-assistant-token/missing');
  return { socketUrl: `${url.origin.replace('http', 'ws')}${socketPath(url)}`, address: url.origin, token, mayBan };
}

export function resolveEndpoint({ url = '', token = '', supervisor }: Access): Endpoint | Problem {
  if (url.trim()) return endpointAt(url.trim(), token.replace(/^\s*Bearer\s|\s/gi, ''), true);
  if (supervisor?.token) return endpointAt(supervisor.url ?? SUPERVISOR_URL, supervisor.token, false);
  return failure('ha/home-assistant-settings/no-url');
}
