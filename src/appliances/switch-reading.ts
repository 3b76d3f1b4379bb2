// What a switch says, corrected by what the charger's status and the power sensor say.
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { Control, ControlReading } from './controls/control';
import { wordOf } from './logic/control-words';
import type { Appliance } from './logic/kind';
import { hasMeasuredSince, isPowerPrompt } from './logic/power-sensor';
import type { Readings } from './logic/types';

/** A charger's standby is far below this. */
const DRAWING_KW = 0.1;
const STOPS_WITHIN_MS = 30_000;

/** Buttons show only what was pressed last, so a load that draws after its stop has been started some other way. */
function drawsAfterStop(appliance: Appliance, { powerKw = 0, powerReports }: Readings): boolean {
  const { plug } = appliance.memory;
  if (appliance.spec.switching.stopEntity === '' || powerKw <= DRAWING_KW || plug.pending) return false;
  // Once it counts as on for this reason, it does so until it stops drawing.
  if (plug.isOn) return appliance.readings.isOnByPower === true;
  if (!isPowerPrompt(appliance)) return hasMeasuredSince(appliance, plug.changedAtMs);
  return powerReports?.hasReportedSince(plug.changedAtMs + STOPS_WITHIN_MS) === true;
}

/** `others` are the readings of the other entities. */
export function readSwitch(
  homeAssistant: HomeAssistant | undefined,
  control: Control<boolean>,
  appliance: Appliance,
  others: Readings,
): ControlReading<boolean> & Pick<Readings, 'isOnByPower'> {
  const { spec, memory } = appliance;
  const { plug } = memory;
  const reading = control.read(homeAssistant, plug.mode?.owners);
  const isUnavailable = reading.problem?.code === 'entity-unavailable';
  // Many chargers' switches are unavailable without a car.
  if (isUnavailable && others.isPresent === false && spec.presence?.entityId) return { value: plug.isOn ?? false };
  if (reading.value === false && drawsAfterStop(appliance, others)) return { value: true, isOnByPower: true };
  const words = isUnavailable ? spec.switching.switchlessWords : reading.value === false && spec.switching.fullWords;
  if (!words) return reading;
  const status = homeAssistant?.state(spec.presence?.entityId ?? '')?.state ?? '';
  return words.includes(wordOf(status)) ? { value: plug.pending?.isOn ?? plug.isOn ?? false } : reading;
}
