import { join } from 'node:path';
import type { Request, Response } from 'express';
import { CORRECTION_FIELDS } from '../billing/correction-form';
import type { Statement } from '../billing/logic/statement';
import { InputError } from '../common/explanation';
import { roundTo } from '../common/numbers';
import type { Slot } from '../common/time';
import { createRoutes, type RouteOptions, type Routes, refuse, type Visit } from './access';
import type { Snapshot } from './dashboard/model';
import { dashboardPage } from './dashboard/page';
import { periodOfDays } from './dashboard/period';
import { findPlace, type Place, survey } from './dashboard/places';
import { snapshotOf } from './dashboard/snapshot';
import { timelineOf } from './dashboard/timeline';
import type { Resident } from './resident';
import { statementCsv } from './statement-csv';
import { statementHtml } from './statement-page';
import { statusOf } from './status';

const ROOT = '/battery-commons';
const INTERNAL = `${ROOT}/internal`;
// Home Assistant shows the page in a frame: of its own origin behind ingress, of another in a webpage card.
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'";
const STATEMENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'";

function sendJson(response: Response, body: unknown): void {
  const shorten = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? roundTo(value, 5) : value;
  response.type('json').send(JSON.stringify(body, shorten));
}

function queryText(request: Request, name: string): string {
  const value = request.query[name];
  return typeof value === 'string' ? value : '';
}

function requirePlace({ host, request }: Visit): Place {
  const place = findPlace(survey(host.directory), queryText(request, 'place'));
  if (!place) throw new InputError('No household or coordinator is running. Add one in the editor and deploy.');
  return place;
}

/** The page and its two files hold no data, so they need no login. The page asks for one itself. */
function registerPage(routes: Routes): void {
  routes.get(ROOT, 'anyone', ({ request, response }) => {
    const folder = request.path.endsWith('/') ? './' : `.${ROOT}/`;
    response.set('Content-Security-Policy', PAGE_POLICY).type('html').send(dashboardPage(folder));
  });
  for (const file of ['main.js', 'main.css']) {
    const options = { root: join(__dirname, 'browser'), cacheControl: false };
    routes.get(`${INTERNAL}/${file}`, 'anyone', ({ response }) => response.sendFile(file, options));
  }
}

interface StatementSource {
  timeZone: string;
  statement(period: Slot): Promise<Statement>;
  /** Absent for all homes. */
  homeId?: string;
}

function siteSource(visit: Visit): StatementSource {
  const { site } = requirePlace(visit);
  if (!site) throw new InputError('Statements are kept where the coordinator runs.');
  const homeId = queryText(visit.request, 'home') || undefined;
  return { timeZone: site.view.timeZone, statement: (period) => site.handle.accounts.statement(period), homeId };
}

/** Never for all homes. Undefined for a home that is not the resident's. */
function ownSource(resident: Resident, request: Request): StatementSource | undefined {
  const accounts = resident.accounts();
  const account = accounts.find(({ placeId }) => placeId === queryText(request, 'place')) ?? accounts[0];
  if (!account) throw new InputError('Statements are kept where the coordinator runs.');
  const asked = queryText(request, 'home');
  const home = account.homes.find(({ id }) => asked === '' || id === asked);
  return home && { ...account, homeId: home.id };
}

async function sendStatement(visit: Visit): Promise<void> {
  const { request, response, resident } = visit;
  const source = resident ? ownSource(resident, request) : siteSource(visit);
  if (!source) return refuse(response, 403, 'This login is for the statements of your own home.');
  const { homeId, timeZone } = source;
  const statement = await source.statement(
    periodOfDays(queryText(request, 'from'), queryText(request, 'to'), timeZone),
  );
  if (queryText(request, 'format') === 'csv') response.type('csv').send(statementCsv(statement, homeId));
  else response.set('Content-Security-Policy', STATEMENT_POLICY).type('html').send(statementHtml(statement, homeId));
}

function sendSnapshot({ request, response, host, resident }: Visit): void {
  const snapshot: Snapshot = {
    ...snapshotOf(host, queryText(request, 'place')),
    resident: resident && { homeIds: resident.homeIds, accounts: resident.accounts() },
  };
  sendJson(response, snapshot);
}

function sendTimeline(visit: Visit): void {
  const pastDays = queryText(visit.request, 'past') === 'week' ? 7 : 1;
  sendJson(visit.response, timelineOf(requirePlace(visit), visit.host.clock.nowMs(), pastDays));
}

function runNow({ request, response, host, resident }: Visit): void {
  const nodeId = queryText(request, 'appliance');
  const home = host.directory.households
    .all()
    .find(({ appliances }) => appliances.views().some((appliance) => appliance.nodeId === nodeId));
  if (home) {
    home.appliances.command(nodeId, 'run-now');
    response.status(204).end();
  } else if (resident) refuse(response, 403, 'That appliance is not in your home.');
  else throw new InputError('That appliance is no longer in the flows.');
}

async function correct(visit: Visit): Promise<void> {
  const { request, response, host } = visit;
  const { site } = requirePlace(visit);
  if (!site) throw new InputError('The ledger is kept where the coordinator runs.');
  const form = Object.fromEntries(CORRECTION_FIELDS.map((field) => [field, queryText(request, field)]));
  response.type('text').send(await site.handle.accounts.correct(form, host.clock.nowMs()));
}

export function registerDashboard(options: RouteOptions): Routes {
  const routes = createRoutes(options);
  registerPage(routes);
  routes.get(`${ROOT}/api/status`, 'look', ({ response, host }) => sendJson(response, statusOf(host)));
  routes.get(`${INTERNAL}/snapshot`, 'look', sendSnapshot);
  routes.get(`${INTERNAL}/timeline`, 'look', sendTimeline);
  routes.get(`${INTERNAL}/statement`, 'look', sendStatement);
  // The key only shows that a POST comes from our page. It permits nothing.
  routes.get(`${INTERNAL}/action-key`, 'look', ({ response }) => sendJson(response, routes.actionKey));
  routes.post(`${INTERNAL}/run-now`, 'act', runNow);
  routes.post(`${INTERNAL}/correct`, 'owner', correct);
  return routes;
}
