import type { ApplianceRow } from '../../appliances/row';
import { MINUTE_MS } from '../../common/time';
import type { Snapshot, Timeline } from '../dashboard/model';
import { explain, post, Refusal, read, takesPasswords } from './api';

const POLL_MS = 2000;
const NOTICE_MS = 8000;

type LoginPurpose = 'look' | 'act' | 'correct';

export interface State {
  placeId: string;
  past: 'day' | 'week';
  snapshot?: Snapshot;
  timeline?: Timeline;
  /** Why the last poll failed. What is on show is then out of date. */
  failure?: string;
  login?: { purpose: LoginPurpose; takesPasswords: boolean; error?: string };
  /** The outcome of the last action. */
  notice?: string;
  showsAllAppliances: boolean;
}

export const state: State = { placeId: location.hash.slice(1), past: 'day', showsAllAppliances: false };

let draw = (): void => {};
let pollTimer: number | undefined;
let noticeTimer: number | undefined;
let latestPoll = 0;
let timelineKey = '';

export function update(change: Partial<State>): void {
  Object.assign(state, change);
  draw();
}

export function tell(notice: string): void {
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => update({ notice: undefined }), NOTICE_MS);
  update({ notice });
}

/** The chart is most of the data, so it is fetched again only when one of these has changed. */
function timelineKeyOf({ place, nowMs }: Snapshot): string {
  const states = place?.appliances.map((appliance) => appliance.state);
  return [
    place?.id,
    state.past,
    place?.slotStartMs,
    Math.floor(nowMs / (5 * MINUTE_MS)),
    Boolean(place?.prices),
    states,
  ].join();
}

async function loginFor(purpose: LoginPurpose): Promise<State['login']> {
  return { purpose, takesPasswords: await takesPasswords().catch(() => false) };
}

export async function askForLogin(purpose: LoginPurpose): Promise<void> {
  update({ login: await loginFor(purpose) });
}

async function fetchChange(): Promise<{ change: Partial<State>; key: string }> {
  try {
    const snapshot = await read<Snapshot>('snapshot', { place: state.placeId });
    const key = timelineKeyOf(snapshot);
    const change: Partial<State> = { snapshot, failure: undefined };
    if (snapshot.place && key !== timelineKey) {
      change.timeline = await read<Timeline>('timeline', { place: snapshot.place.id, past: state.past });
    }
    if (state.login?.purpose === 'look') change.login = undefined;
    return { change, key };
  } catch (error) {
    if (!(error instanceof Refusal && error.needsLogin)) return { change: { failure: explain(error) }, key: '' };
    const login = state.login?.purpose === 'look' ? state.login : await loginFor('look');
    return { change: { login, snapshot: undefined, failure: undefined }, key: '' };
  }
}

/** Asks now, and from then on every two seconds while the page can be seen. */
export async function refresh(): Promise<void> {
  clearTimeout(pollTimer);
  const poll = ++latestPoll;
  const { change, key } = await fetchChange();
  if (poll !== latestPoll) return;
  // Node-RED audits every refused request, so a page that waits for a login stays quiet.
  if (!document.hidden && !change.login) pollTimer = window.setTimeout(refresh, POLL_MS);
  timelineKey = key;
  update(change);
}

export function show(choice: Partial<Pick<State, 'placeId' | 'past'>>): void {
  if (choice.placeId) history.replaceState(null, '', `#${choice.placeId}`);
  update(choice);
  void refresh();
}

export async function askToRun({ nodeId, name }: ApplianceRow): Promise<void> {
  try {
    await post('run-now', { appliance: nodeId });
    tell(`${name} was asked to run now.`);
    await refresh();
  } catch (error) {
    if (error instanceof Refusal && error.needsLogin) await askForLogin('act');
    else tell(`${name} was not started. ${explain(error)}`);
  }
}

export function startStore(onChange: () => void): void {
  draw = onChange;
  document.addEventListener('visibilitychange', () => document.hidden || refresh());
  window.addEventListener('hashchange', () => show({ placeId: location.hash.slice(1) }));
  draw();
  void refresh();
}
