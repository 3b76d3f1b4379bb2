import { MINUTE_MS, type Slot, slotAt } from '../common/time';
import { createMarket } from '../planning/market/coordinator';
import { type Journal, openJournal } from '../platform/services/journal';
import type { ServiceContext } from '../platform/services/service';
import type { StateFile } from '../platform/store/store';
import { type Curtailment, openCurtailment } from './curtailment';
import { type Expectations, openExpectations } from './expectations';
import type { KeptReading } from './logic/own-lines';
import { type HomeMeter, openHomeMeter } from './meter';
import type { HouseholdSettings } from './settings';
import { createSteering, type Steering } from './steering';
import { type HouseholdMemory, householdFormat, memoryFormat, type StoredHousehold } from './stored';
import { createWiring } from './wiring';

/** What a running household knows. */
export interface RunningHousehold {
  id: string;
  name: string;
  context: ServiceContext;
  settings: HouseholdSettings;
  stored: StoredHousehold;
  storedFile: StateFile<StoredHousehold>;
  memory: HouseholdMemory;
  memoryFile: StateFile<HouseholdMemory>;
  /** Nothing has been learned yet. */
  isNew: boolean;
  journal: Journal;
  meter: HomeMeter;
  expectations: Expectations;
  steering: Steering;
  curtailment?: Curtailment | undefined;
  slot: Slot;
  /** The latest ones, to check the coordinator's lines against. */
  readings: KeptReading[];
}

export function openHousehold(
  context: ServiceContext,
  settings: HouseholdSettings,
  id: string,
  name: string,
): RunningHousehold {
  const { host } = context;
  const storedFile = host.store.open(householdFormat, id);
  const memoryFile = host.store.open(memoryFormat, id);
  const stored = storedFile.load() ?? {
    count: { meterId: host.newId(), importKwh: 0, exportKwh: 0, marks: [] },
    isPaused: false,
  };
  const remembered = memoryFile.load();
  const memory = remembered ?? { market: createMarket(), prices: [], lines: [] };
  stored.wiring ??= createWiring(settings, remembered !== undefined);
  const expectations = openExpectations(context, memory);
  const home: RunningHousehold = {
    id,
    name,
    context,
    settings,
    stored,
    storedFile,
    memory,
    memoryFile,
    isNew: !remembered,
    journal: openJournal(host, `household-${id}`),
    expectations,
    steering: createSteering(context, settings, id, memory, expectations, () => home.curtailment?.isEnabled()),
    meter: openHomeMeter(context, settings, stored.count, stored.wiring),
    slot: slotAt(host.clock.nowMs(), settings.slotMinutes * MINUTE_MS),
    readings: (stored.unbooked ?? []).map((reading) => ({ ...reading, isRestored: true })),
  };
  home.curtailment = openCurtailment(home);
  return home;
}
