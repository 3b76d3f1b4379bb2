// The appliances that a scenario may list, and how each behaves.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';

export const KW_PER_AMP = 0.23;
export const LOWEST_AMPS = 6;
const MOST_SINGLE_PHASE_KW = 7.5;

/** A part of a programme. */
export type Stage = [minutes: number, kw: number];

interface Model {
  label: string;
  /** When the day's job appears, and when it is due. */
  from: string;
  readyBy: string;
  /** When a night timer starts it. The times are staggered, as an owner would set them. */
  nightTimer: string;
  /** A programme has stages. The others have an energy and a power, which a scenario may change. */
  stages?: Stage[];
  energyKwh?: number;
  powerKw?: number;
  /** It draws for as long as it has power, also once it has had enough. */
  runsOn?: boolean;
}

// biome-ignore format: one programme a line
const STAGES = {
  dishwasher: [[20, 0.08], [20, 2], [40, 0.09], [15, 2], [25, 0.04]],
  washing: [[10, 0.1], [20, 2], [60, 0.15], [15, 0.4]],
  drying: [[45, 2.2], [15, 1.2], [15, 0.2]],
} satisfies Record<string, Stage[]>;

const models = {
  car: { label: 'Car', from: '18:00', readyBy: '07:00', nightTimer: '00:00', energyKwh: 15, powerKw: 7.36 },
  'water-heater': {
    label: 'Water heater',
    from: '18:00',
    readyBy: '18:00',
    nightTimer: '02:00',
    energyKwh: 9,
    powerKw: 3,
  },
  'pool-pump': {
    label: 'Pool pump',
    from: '00:00',
    readyBy: '00:00',
    nightTimer: '00:00',
    energyKwh: 6,
    powerKw: 1,
    runsOn: true,
  },
  dishwasher: { label: 'Dishwasher', from: '20:00', readyBy: '08:00', nightTimer: '03:00', stages: STAGES.dishwasher },
  'washing-machine': {
    label: 'Washing machine',
    from: '08:00',
    readyBy: '16:00',
    nightTimer: '04:00',
    stages: STAGES.washing,
  },
  dryer: { label: 'Dryer', from: '10:00', readyBy: '18:00', nightTimer: '01:00', stages: STAGES.drying },
} satisfies Record<string, Model>;

export type ModelledPreset = keyof typeof models;
export const MODELS: Record<ModelledPreset, Model> = models;
export const MODELLED_PRESETS = Object.keys(models) as ModelledPreset[];

/** One job a day, on top of the home's load. Times are local, as `18:00`. */
export interface ScenarioAppliance {
  preset: ModelledPreset;
  /** Absent when every home has one. */
  home?: string | undefined;
  from: string;
  readyBy: string;
  energyKwh: number;
  /** The most it draws. */
  powerKw: number;
}

/** A charger is set in whole amps. */
export function chargerOf(powerKw: number): { phases: number; amps: number; kwPerAmp: number } {
  const phases = powerKw > MOST_SINGLE_PHASE_KW ? 3 : 1;
  return { phases, amps: Math.round(powerKw / phases / KW_PER_AMP), kwPerAmp: phases * KW_PER_AMP };
}

/** Fills in what is left out from the preset. */
export function applianceOf(given: Pick<ScenarioAppliance, 'preset'> & Partial<ScenarioAppliance>): ScenarioAppliance {
  const { preset, home } = given;
  const { stages = [], ...model } = MODELS[preset];
  const powerKw = given.powerKw ?? model.powerKw ?? Math.max(...stages.map(([, kw]) => kw));
  const { amps, kwPerAmp } = chargerOf(powerKw);
  return {
    preset,
    home,
    from: given.from ?? model.from,
    readyBy: given.readyBy ?? model.readyBy,
    energyKwh:
      given.energyKwh ?? model.energyKwh ?? stages.reduce((kwh, [minutes, kw]) => kwh + (kw * minutes) / 60, 0),
    powerKw: preset === 'car' ? amps * kwPerAmp : powerKw,
  };
}

/** How long a job takes at full power. */
export function runMsOf({ preset, energyKwh, powerKw }: ScenarioAppliance): number {
  const { stages } = MODELS[preset];
  return stages ? MINUTE_MS * stages.reduce((total, [minutes]) => total + minutes, 0) : (HOUR_MS * energyKwh) / powerKw;
}

export function minuteOf(time: string): number {
  const [hours, minutes] = time.split(':');
  return Number(hours) * 60 + Number(minutes);
}

/** How long a job may take. Equal times mean a whole day. */
export function windowMsOf({ from, readyBy }: ScenarioAppliance): number {
  return (MINUTE_MS * (minuteOf(readyBy) - minuteOf(from)) + DAY_MS) % DAY_MS || DAY_MS;
}
