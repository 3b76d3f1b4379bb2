// Plain data, so that the editor can bundle it.
import type { FlexiblePreset } from '../flexible/presets';

export const ROOM_PRESETS: Record<string, FlexiblePreset> = {
  'heat-pump': { label: 'Heating or cooling', kind: 'room', priority: 6, powerKw: 2.5, longestHoldHours: 3 },
};
