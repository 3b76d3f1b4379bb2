import type { CurrentAction } from './spec';

/** How to find one of a charger's entities in Home Assistant's entity registry, among those of its platform. */
export interface ChargerEntity {
  domain: string;
  /** A regular expression for its unique id. */
  uniqueId: string;
}

/** What one integration's chargers need. Plain data, so that the editor can bundle it. */
export interface ChargerPreset {
  label: string;
  /** The integration's domain. */
  platform: string;
  /** By the setting that each one fills. */
  entities: {
    switchEntity: ChargerEntity;
    /** Absent where the current is set by an action, or not at all. */
    setpointEntity?: ChargerEntity;
    powerEntity: ChargerEntity;
    pluggedInEntity: ChargerEntity;
    /** Where a select puts it on one phase, and it interrupts the charging for that by itself. */
    phaseEntity?: ChargerEntity;
  };
  /** One line for the form. */
  hint: string;
  offOption?: string;
  onOption?: string;
  currentAction?: CurrentAction;
  /** The least time between two writes of its current. */
  writeGapSeconds?: number;
  /** See `SwitchingSpec`. */
  fullWords?: string[];
  switchlessWords?: string[];
}
