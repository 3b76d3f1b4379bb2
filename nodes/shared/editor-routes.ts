// What the editor's forms look up. Every route is a POST, since a token may be in it.
import type { NodeAPI } from 'node-red';
import { type ZodType, z } from 'zod';
import { createWatchdogSearch } from '../../src/platform/home-assistant/automations';
import { readEnergySettings } from '../../src/platform/home-assistant/energy-settings';
import type { Host } from '../../src/platform/services/service';
import { parseSettings, textSetting, timeZoneSetting } from '../../src/platform/services/settings';
import { decodeJoinCode } from '../../src/sharing/protocol/join-code';
import { timetableSchema } from '../../src/tariff/logic/timetable';
import { createRoutes } from '../../src/web/access';
import { addressOf, createConnectionFinder } from './editor-connections';
import { summaryOf } from './editor-entities';
import { type Answer, EDITOR_ROUTE, type Route } from './editor-model';
import { previewEntity, previewTimetable } from './editor-prices';

const MOST_ENTITIES_BY_NAME = 500;
const withAccess = z.object({
  access: z.object({ nodeId: z.string(), url: z.string(), token: z.string().optional() }),
});

export function registerEditorRoutes(RED: NodeAPI, host: Pick<Host, 'clock' | 'directory' | 'timeZone'>): void {
  const connectionTo = createConnectionFinder(RED);
  const routes = createRoutes({ router: RED.httpAdmin, needsPermission: RED.auth.needsPermission, host });

  function route<Asked extends Route, Question>(
    name: Asked,
    schema: ZodType<Question>,
    answer: (question: Question) => Answer<Asked> | Promise<Answer<Asked>>,
  ): void {
    routes.post(`/${EDITOR_ROUTE}/${name}`, 'editor', async ({ request, response }) =>
      response.json(await answer(parseSettings(schema, request.body))),
    );
  }

  route('home', withAccess, async ({ access }) => {
    const home = await connectionTo(access);
    return { address: addressOf(access), ...home.locale(), entityCount: home.allStates().length };
  });

  route('watchdog', withAccess.extend({ heartbeatEntity: textSetting }), async ({ access, heartbeatEntity }) => {
    const search = createWatchdogSearch(await connectionTo(access), heartbeatEntity);
    await search.refresh();
    return { isOn: search.found().length > 0, failure: search.failure() };
  });

  const only = z.array(z.string()).max(MOST_ENTITIES_BY_NAME).optional();
  route('entities', withAccess.extend({ only }), async ({ access, only }) => {
    const home = await connectionTo(access);
    const states = only?.flatMap((entityId) => home.state(entityId) ?? []) ?? home.allStates();
    return states.map(summaryOf).sort((one, other) => one.name.localeCompare(other.name));
  });

  route('energy', withAccess, async ({ access }) => {
    const home = await connectionTo(access);
    const preferences = await home.command({ type: 'energy/get_prefs' }).catch((error) => {
      // The Energy dashboard was never set up, or its integration is not loaded.
      if (['not_found', 'unknown_command'].includes(error?.code)) return {};
      throw error;
    });
    return readEnergySettings(preferences, home.state);
  });

  route('prices', withAccess.extend({ entityId: z.string() }), async ({ access, entityId }) => {
    const home = await connectionTo(access);
    const timeZone = home.locale()?.timeZone ?? host.timeZone;
    return previewEntity(home, entityId, { nowMs: host.clock.nowMs(), timeZone });
  });

  route('timetable', z.object({ timetable: timetableSchema, timeZone: timeZoneSetting }), ({ timetable, timeZone }) =>
    previewTimetable(timetable, { nowMs: host.clock.nowMs(), timeZone: timeZone || host.timeZone }),
  );

  route('join-code', z.object({ code: z.string() }), ({ code }) => {
    const { neighbourhoodId, memberId } = decodeJoinCode(code);
    return { neighbourhoodId, memberId };
  });
}
