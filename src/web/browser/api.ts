import { ACTION_KEY_HEADER } from '../dashboard/model';

const TIMEOUT_MS = 10_000;

// Only the script's own address tells under which prefix, or behind which proxy, the page is served.
const internalUrl = new URL('./', (document.currentScript as HTMLScriptElement).src);
export const editorUrl = new URL('../../', internalUrl);

/** Where Node-RED's editor keeps its token, so that one login serves both. */
const TOKEN_KEY = `auth-tokens${editorUrl.pathname.slice(0, -1).replaceAll('/', '-')}`;

/** Node-RED answered, and said no. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly needsLogin: boolean,
  ) {
    super(message);
  }
}

// A frame in another site's page may have no storage. The login then lasts until the page is closed.
let unstoredToken: string | undefined;

export function accessToken(): string | undefined {
  try {
    return unstoredToken ?? JSON.parse(localStorage.getItem(TOKEN_KEY) ?? '{}').access_token;
  } catch {
    return undefined;
  }
}

export function urlOf(route: string, query: Record<string, string> = {}): URL {
  const url = new URL(route, internalUrl);
  url.search = String(new URLSearchParams(query));
  return url;
}

export async function ask(url: URL, options: RequestInit = {}): Promise<Response> {
  const token = accessToken();
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), ...options, headers });
  if (response.ok) return response;
  const isOurs = response.headers.get('Content-Type')?.startsWith('text/plain');
  const message = isOurs ? await response.text() : `The server answered ${response.status}.`;
  throw new Refusal(message, response.status === 401);
}

export async function read<Answer>(route: string, query?: Record<string, string>): Promise<Answer> {
  return (await ask(urlOf(route, query))).json();
}

export function explain(error: unknown): string {
  return error instanceof Refusal ? error.message : 'Node-RED does not answer.';
}

export async function post(
  route: string,
  query: Record<string, string>,
  timeoutMs = TIMEOUT_MS,
  body?: Blob,
): Promise<Response> {
  const headers = { [ACTION_KEY_HEADER]: await read<string>('action-key') };
  return ask(urlOf(route, query), { method: 'POST', headers, body, signal: AbortSignal.timeout(timeoutMs) });
}

/** False where Node-RED leaves logins to another service, which only its editor can lead to. */
export async function takesPasswords(): Promise<boolean> {
  const response = await ask(new URL('auth/login', editorUrl));
  return (await response.json()).type === 'credentials';
}

export async function signIn(username: string, password: string): Promise<void> {
  const body = new URLSearchParams({
    client_id: 'node-red-editor',
    grant_type: 'password',
    scope: '',
    username,
    password,
  });
  const tokens = await (await ask(new URL('auth/token', editorUrl), { method: 'POST', body })).json();
  try {
    localStorage.setItem(TOKEN_KEY, JSON.stringify(tokens));
  } catch {
    unstoredToken = tokens.access_token;
  }
}
