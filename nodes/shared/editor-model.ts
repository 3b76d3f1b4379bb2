// What the editor's forms and their routes say to each other.

import type { Quantity } from '../../src/metering/logic/units';
import type { EnergySettings } from '../../src/platform/home-assistant/energy-settings';
import type { Rate } from '../../src/tariff/logic/price-rows';

/** Without a slash in front, so that the editor adds its own root and its login. */
export const EDITOR_ROUTE = 'battery-commons/internal/editor';

/** A connection node as it stands in the editor, deployed or not. */
export interface EditorAccess {
  nodeId: string;
  url: string;
  /** Only one that was typed since the last deploy: the editor never learns a stored one. */
  token?: string;
}

export interface EntitySummary {
  id: string;
  name: string;
  state: string;
  unit: string;
  quantity?: Quantity | 'price';
  /** Of a power or an energy, in kW or kWh. */
  amount?: number;
  /** Of a select. */
  options?: string[];
}

export interface PricePreview {
  format: string;
  rates: Rate[];
  nowMs: number;
  timeZone: string;
}

export interface HomeSummary {
  /** Absent inside the add-on. */
  address?: string;
  timeZone?: string;
  currency?: string;
  entityCount: number;
}

export interface WatchdogState {
  isOn: boolean;
  /** Why it could not be checked. */
  failure?: string;
}

/** By route: what is asked, beside the access, and what is answered. */
export interface Questions {
  home: [object, HomeSummary];
  watchdog: [{ heartbeatEntity: string }, WatchdogState];
  entities: [{ only?: string[] }, EntitySummary[]];
  energy: [object, EnergySettings];
  prices: [{ entityId: string }, PricePreview];
  timetable: [{ timetable: unknown; timeZone?: string }, PricePreview];
  'join-code': [{ code: string }, { neighbourhoodId: string; memberId?: string }];
}

export type Route = keyof Questions;
export type Question<Asked extends Route> = Questions[Asked][0];
export type Answer<Asked extends Route> = Questions[Asked][1];
