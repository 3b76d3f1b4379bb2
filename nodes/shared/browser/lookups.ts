// What an open form asks of the server. Each question is asked once, and its answer redraws the form.
import {
  type Answer,
  EDITOR_ROUTE,
  type EditorAccess,
  type EntitySummary,
  type HomeSummary,
  type Question,
  type Route,
} from '../editor-model';

export interface Reply<Found> {
  answer?: Found;
  error?: string;
}

export interface Lookups {
  access(): EditorAccess | undefined;
  /** Empty until the reply has come. */
  lookUp<Asked extends Route>(route: Asked, question: Question<Asked>): Reply<Answer<Asked>>;
  /** Always asks anew. */
  ask<Asked extends Route>(route: Asked, question: Question<Asked>): Promise<Reply<Answer<Asked>>>;
  /** Undefined until Home Assistant has answered. */
  home(): HomeSummary | undefined;
  entities(): EntitySummary[] | undefined;
  /** Kept up to date from now on. */
  entity(entityId: string): EntitySummary | undefined;
  askAgain(): void;
}

interface Owner {
  access(): EditorAccess | undefined;
  redraw(): void;
  isOpen(): boolean;
}

const REFRESH_MS = 2000;
const MOST_REPLIES = 100;
const MOST_WATCHED = 200;

function errorOf({ status, responseText }: JQuery.jqXHR): string {
  if (status === 401 || status === 403) return 'Looking things up needs a Node-RED login that may deploy.';
  return status === 400 || status === 500 ? responseText : 'Node-RED did not answer.';
}

export function createLookups({ access, redraw, isOpen }: Owner): Lookups {
  const replies = new Map<string, Reply<unknown>>();
  const watched = new Set<string>();

  const ask: Lookups['ask'] = (route, question) =>
    new Promise((resolve) => {
      const data = JSON.stringify({ ...question, access: access() });
      $.ajax({ url: `${EDITOR_ROUTE}/${route}`, method: 'POST', contentType: 'application/json', data }).then(
        (answer) => resolve({ answer }),
        (request) => resolve({ error: errorOf(request) }),
      );
    });

  function lookUp<Asked extends Route>(route: Asked, question: Question<Asked>): Reply<Answer<Asked>> {
    const key = JSON.stringify([route, question, access()]);
    const known = replies.get(key) as Reply<Answer<Asked>> | undefined;
    const reply = known ?? {};
    // The latest used comes last, so that only what is no longer shown is forgotten.
    replies.delete(key);
    replies.set(key, reply);
    if (replies.size > MOST_REPLIES) replies.delete(replies.keys().next().value as string);
    if (!known) void ask(route, question).then((came) => Object.assign(reply, came) && redraw());
    return reply;
  }

  // Nothing more is asked until the login has worked, because failed logins can get this machine banned.
  const home = (): HomeSummary | undefined => access() && lookUp('home', {}).answer;
  const entities = (): EntitySummary[] | undefined => home() && lookUp('entities', {}).answer;

  function entity(entityId: string): EntitySummary | undefined {
    const found = entities()?.find(({ id }) => id === entityId);
    if (found && watched.size < MOST_WATCHED) watched.add(entityId);
    return found;
  }

  async function refresh(): Promise<void> {
    if (!isOpen()) return;
    const shown = [...watched].flatMap((entityId) => entity(entityId) ?? []);
    if (shown.length > 0) {
      const { answer = [] } = await ask('entities', { only: shown.map(({ id }) => id) });
      const silent = { state: 'unavailable', amount: undefined };
      for (const old of shown)
        Object.assign(
          old,
          silent,
          answer.find(({ id }) => id === old.id),
        );
      redraw();
    }
    setTimeout(refresh, REFRESH_MS);
  }
  setTimeout(refresh, REFRESH_MS);

  function askAgain(): void {
    replies.clear();
    redraw();
  }

  return { access, ask, lookUp, home, entities, entity, askAgain };
}
