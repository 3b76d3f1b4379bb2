// A tank in layers, bottom first. Cold water comes in below, the element heats from below, and warm water rises.
import { between, seededRandom } from '../../../src/common/random';

const KWH_PER_LITRE_KELVIN = 0.00116;
const [TAP_C, ROOM_C, DEADBAND_K] = [40, 18, 5];

export const TANK = { litres: 250, layers: 10, sensorLayer: 6, kw: 3, cop: 1, stopC: 62, lossPerHour: 0.006 };

export const fullTank = (tank) => ({
  layers: Array.from({ length: tank.layers }, () => tank.stopC - 0.01),
  isCalling: false,
});

/** `tapLitres` are mixed at the tap. Returns the electricity. */
export function stepTank(tank, state, isOn: boolean, tapLitres: number, coldC: number, hours: number): number {
  const { layers } = state;
  const count = layers.length;
  const layerLitres = tank.litres / count;
  for (let left = tapLitres; left > 1e-6; ) {
    const hotShare = Math.min(1, (TAP_C - coldC) / Math.max(1, layers[count - 1] - coldC));
    const litres = Math.min(left, (0.5 * layerLitres) / hotShare);
    const moved = (litres * hotShare) / layerLitres;
    for (let layer = count - 1; layer >= 0; layer--)
      layers[layer] += moved * ((layer > 0 ? layers[layer - 1] : coldC) - layers[layer]);
    left -= litres;
  }
  for (let layer = 0; layer < count; layer++) {
    layers[layer] -= tank.lossPerHour * hours * (layers[layer] - ROOM_C);
    const conducted = layer > 0 ? 0.04 * hours * (layers[layer] - layers[layer - 1]) : 0;
    layers[layer] -= conducted;
    if (layer > 0) layers[layer - 1] += conducted;
  }
  if (layers[Math.floor(count / 4)] < tank.stopC - DEADBAND_K) state.isCalling = true;
  if (!isOn || !state.isCalling) return 0;
  const layerKwhPerK = layerLitres * KWH_PER_LITRE_KELVIN;
  const offeredK = (tank.kw * tank.cop * hours) / layerKwhPerK;
  let roomK = 0;
  for (const celsius of layers) roomK += Math.max(0, tank.stopC - celsius);
  if (roomK <= offeredK) state.isCalling = false;
  const heatK = Math.min(offeredK, roomK);
  let [total, mixed] = [layers[0] + heatK, 1];
  while (mixed < count && total / mixed > layers[mixed]) total += layers[mixed++];
  layers.fill(total / mixed, 0, mixed);
  return (heatK * layerKwhPerK) / tank.cop;
}

/** Tap litres in each local quarter-hour: showers that move and are skipped, small draws, some baths, days away. */
export function irregularDraws(days: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  const litres = new Float64Array(days * 96);
  for (let day = 0; day < days; day++) {
    const draw = (chance, fromHour, toHour, least, most) => {
      if (random() < chance)
        litres[day * 96 + Math.floor(4 * between(random, fromHour, toHour))] += between(random, least, most);
    };
    if (random() < 0.04) continue;
    const late = day % 7 >= 5 ? 2 : 0;
    for (let person = 0; person < 2; person++) draw(0.85, 6 + late, 8 + 1.5 * late, 30, 60);
    draw(0.7, 19, 22.5, 30, 60);
    draw(0.9, 18, 20.5, 10, 25);
    draw(0.12, 10, 22, 90, 130);
    for (let tap = 0; tap < 8; tap++) draw(0.7, 7, 23, 1, 7);
  }
  return litres;
}
