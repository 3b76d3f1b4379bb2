// Who may use a route. Every route is added through `createRoutes`, with one word for its rule.
import { randomUUID } from 'node:crypto';
import type { IRouter, Request, RequestHandler, Response } from 'express';
import { InputError, messageOf } from '../common/explanation';
import { ACTION_KEY_HEADER } from './dashboard/model';
import { asResident, type Resident, type WebHost } from './resident';

interface Rule {
  /** Node-RED's permission for the whole of what runs here. */
  permission?: string;
  /** Without it, `battery-commons.home.ID.VERB` admits a resident, whose `host` then holds that home alone. */
  residentVerb?: 'read' | 'write';
  /** The editor's own requests cannot carry the action key. Every other POST must. */
  isFromEditor?: boolean;
}

const RULES = {
  /** Files that hold no data. */
  anyone: {},
  look: { permission: 'battery-commons.read', residentVerb: 'read' },
  /** What cannot be cut down to one home. */
  lookAll: { permission: 'battery-commons.read' },
  /** Switching a home's appliances. */
  act: { permission: 'battery-commons.write', residentVerb: 'write' },
  /** The dashboard's actions on everybody's money or settings. */
  owner: { permission: 'flows.write' },
  /** The forms' look-ups, which read all of Home Assistant and connect to typed addresses. */
  editor: { permission: 'flows.write', isFromEditor: true },
} satisfies Record<string, Rule>;

export type Access = keyof typeof RULES;

export interface RouteOptions {
  /** Node-RED's `httpAdmin`. */
  router: Pick<IRouter, 'get' | 'post'>;
  needsPermission(permission: string): RequestHandler;
  host: WebHost;
}

export interface Visit {
  request: Request;
  response: Response;
  /** What this user may see. Take data from here and from nowhere else. */
  host: WebHost;
  resident?: Resident;
}

/** What `answer` throws becomes a message: an `InputError` with status 400. */
type AddRoute = (path: string, access: Access, answer: (visit: Visit) => unknown) => void;

export interface Routes {
  get: AddRoute;
  post: AddRoute;
  /** Proxies rewrite Host and plain HTTP has no Sec-Fetch-Site, so only a secret tells our page from another site's. */
  actionKey: string;
}

const HOME_PERMISSION = /^battery-commons\.home\.([^.]+)\.(read|write)$/;

/** Undefined unless the login's permissions name some homes, and not all. */
function ownHomeIds(request: Request, { permission, residentVerb }: Rule): string[] | undefined {
  const scopes = [(request as { authInfo?: { scope?: unknown } }).authInfo?.scope].flat().map(String);
  const forAllHomes = ['*', residentVerb, `*.${residentVerb}`, permission];
  if (scopes.some((scope) => forAllHomes.includes(scope))) return undefined;
  const homeIds = scopes.flatMap((scope) => {
    const [, homeId, verb] = HOME_PERMISSION.exec(scope) ?? [];
    return homeId && verb === residentVerb ? [homeId] : [];
  });
  return homeIds.length > 0 ? homeIds : undefined;
}

export function refuse(response: Response, status: number, cause: string): void {
  response.status(status).type('text').send(cause);
}

export function createRoutes({ router, needsPermission, host }: RouteOptions): Routes {
  const actionKey = randomUUID();

  /** Whoever is no resident is left to Node-RED's own check, so a mistake here cannot open every home. */
  function guardsOf(rule: Rule): RequestHandler[] {
    if (rule.permission === undefined) return [];
    const needsAll = needsPermission(rule.permission);
    if (!rule.residentVerb) return [needsAll];
    // The empty permission only logs the user in.
    return [
      needsPermission(''),
      (request, response, next) => (ownHomeIds(request, rule) ? next() : needsAll(request, response, next)),
    ];
  }

  function add(method: 'get' | 'post', ...[path, access, answer]: Parameters<AddRoute>): void {
    const rule: Rule = RULES[access];
    const handler: RequestHandler = async (request, response) => {
      // Node-RED lets any site read its admin routes. Without that, no site can learn the action key or a home's habits.
      response.removeHeader('Access-Control-Allow-Origin');
      response.set({ 'Cache-Control': 'no-cache, private', 'X-Content-Type-Options': 'nosniff' });
      if (method === 'post' && !rule.isFromEditor && request.get(ACTION_KEY_HEADER) !== actionKey)
        return refuse(response, 403, 'Only the dashboard may ask for this. Reload it and try again.');
      try {
        const homeIds = rule.residentVerb && ownHomeIds(request, rule);
        await answer({ request, response, ...(homeIds ? asResident(host, homeIds) : { host }) });
      } catch (error) {
        if (!response.headersSent) refuse(response, error instanceof InputError ? 400 : 500, messageOf(error));
      }
    };
    // The word stays on the handler, where the test that walks the router finds it.
    router[method](path, ...guardsOf(rule), Object.assign(handler, { access }));
  }

  return { get: (...route) => add('get', ...route), post: (...route) => add('post', ...route), actionKey };
}
