import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { IRouter, Request, RequestHandler, Response } from 'express';
import { InputError, messageOf } from '../common/explanation';
import { roundTo } from '../common/numbers';
import type { Host } from '../platform/services/service';
import { ACTION_KEY_HEADER } from './dashboard/model';
import { dashboardPage } from './dashboard/page';
import { periodOfDays } from './dashboard/period';
import { findPlace, type Place, survey } from './dashboard/places';
import { snapshotOf } from './dashboard/snapshot';
import { timelineOf } from './dashboard/timeline';
import { statementCsv } from './statement-csv';
import { statementHtml } from './statement-page';
import { statusOf } from './status';

export interface DashboardOptions {
  /** Node-RED's `httpAdmin`. */
  router: Pick<IRouter, 'get' | 'post'>;
  needsPermission(permission: string): RequestHandler;
  host: Pick<Host, 'directory' | 'clock'>;
}

const ROOT = '/battery-commons';
const INTERNAL = `${ROOT}/internal`;
// Home Assistant shows the page in a frame: of its own origin behind ingress, of another in a webpage card.
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'";
const STATEMENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'";

/** Answers with our headers, and turns whatever is thrown into a message. */
export function answering(answer: (request: Request, response: Response) => unknown): RequestHandler {
  return async (request, response) => {
    // Node-RED lets any site read its admin routes. Without that, no site can learn the action key or a home's habits.
    response.removeHeader('Access-Control-Allow-Origin');
    response.set({ 'Cache-Control': 'no-cache, private', 'X-Content-Type-Options': 'nosniff' });
    try {
      await answer(request, response);
    } catch (error) {
      if (response.headersSent) return;
      response
        .status(error instanceof InputError ? 400 : 500)
        .type('text')
        .send(messageOf(error));
    }
  };
}

function sendJson(response: Response, body: unknown): void {
  const shorten = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? roundTo(value, 5) : value;
  response.type('json').send(JSON.stringify(body, shorten));
}

function queryText(request: Request, name: string): string {
  const value = request.query[name];
  return typeof value === 'string' ? value : '';
}

function requirePlace(host: DashboardOptions['host'], request: Request): Place {
  const place = findPlace(survey(host.directory), queryText(request, 'place'));
  if (!place) throw new InputError('No household or coordinator is running. Add one in the editor and deploy.');
  return place;
}

/** The page and its two files hold no data, so they need no login. The page asks for one itself. */
function registerPage({ router }: DashboardOptions): void {
  router.get(
    ROOT,
    answering((request, response) => {
      const folder = request.path.endsWith('/') ? './' : `.${ROOT}/`;
      response.set('Content-Security-Policy', PAGE_POLICY).type('html').send(dashboardPage(folder));
    }),
  );
  for (const file of ['main.js', 'main.css']) {
    const options = { root: join(__dirname, 'browser'), cacheControl: false };
    router.get(
      `${INTERNAL}/${file}`,
      answering((_request, response) => response.sendFile(file, options)),
    );
  }
}

async function sendStatement({ site }: Place, request: Request, response: Response): Promise<void> {
  if (!site) throw new InputError('Statements are kept where the coordinator runs.');
  const period = periodOfDays(queryText(request, 'from'), queryText(request, 'to'), site.view.timeZone);
  const statement = await site.handle.accounts.statement(period);
  const homeId = queryText(request, 'home') || undefined;
  if (queryText(request, 'format') === 'csv') response.type('csv').send(statementCsv(statement, homeId));
  else response.set('Content-Security-Policy', STATEMENT_POLICY).type('html').send(statementHtml(statement, homeId));
}

function registerReading({ router, needsPermission, host }: DashboardOptions): void {
  const get = (path: string, answer: Parameters<typeof answering>[0]): unknown =>
    router.get(path, needsPermission('battery-commons.read'), answering(answer));

  get(`${ROOT}/api/status`, (_request, response) => sendJson(response, statusOf(host)));
  get(`${INTERNAL}/snapshot`, (request, response) => sendJson(response, snapshotOf(host, queryText(request, 'place'))));
  get(`${INTERNAL}/timeline`, (request, response) => {
    const pastDays = queryText(request, 'past') === 'week' ? 7 : 1;
    sendJson(response, timelineOf(requirePlace(host, request), host.clock.nowMs(), pastDays));
  });
  get(`${INTERNAL}/statement`, (request, response) => sendStatement(requirePlace(host, request), request, response));
}

function runNow({ directory }: DashboardOptions['host'], nodeId: string): void {
  const home = directory.households
    .all()
    .find(({ appliances }) => appliances.views().some((appliance) => appliance.nodeId === nodeId));
  if (!home) throw new InputError('That appliance is no longer in the flows.');
  home.appliances.command(nodeId, 'run-now');
}

function registerActions({ router, needsPermission, host }: DashboardOptions): void {
  const mayWrite = needsPermission('battery-commons.write');
  // Proxies rewrite Host and plain HTTP has no Sec-Fetch-Site, so only a secret tells our page from another site's.
  const actionKey = randomUUID();
  router.get(
    `${INTERNAL}/action-key`,
    mayWrite,
    answering((_request, response) => sendJson(response, actionKey)),
  );
  router.post(
    `${INTERNAL}/run-now`,
    mayWrite,
    answering((request, response) => {
      if (request.get(ACTION_KEY_HEADER) !== actionKey) {
        return response.status(403).type('text').send('Only the dashboard may ask for this. Reload it and try again.');
      }
      runNow(host, queryText(request, 'appliance'));
      return response.status(204).end();
    }),
  );
}

export function registerDashboard(options: DashboardOptions): void {
  registerPage(options);
  registerReading(options);
  registerActions(options);
}
