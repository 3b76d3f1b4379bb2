/** A kind of appliance, and how an ordinary family uses it. The figures are our own round assumptions. */
export interface ApplianceHabit {
  name: string;
  powerKw: number;
  minutes: number;
  /** Each is one possible use in a day: its chance, and the local hours between which it starts. */
  uses: { chance: number; fromHour: number; toHour: number }[];
  /** Nobody stands waiting for it. */
  isFlexible?: boolean;
}

type Use = ApplianceHabit['uses'][number];

const use = (chance: number, fromHour: number, toHour: number): Use => ({ chance, fromHour, toHour });
const everyHour = Array.from({ length: 24 }, (_, hour) => use(1, hour, hour + 0.6));

export const CATALOGUE: readonly ApplianceHabit[] = [
  { name: 'standby', powerKw: 0.18, minutes: 24 * 60, uses: [use(1, 0, 0)] },
  { name: 'fridge', powerKw: 0.15, minutes: 22, uses: everyHour },
  { name: 'freezer', powerKw: 0.13, minutes: 25, uses: everyHour },
  { name: 'morning lights', powerKw: 0.15, minutes: 90, uses: [use(1, 5.5, 7)] },
  { name: 'evening lights', powerKw: 0.3, minutes: 270, uses: [use(1, 17.5, 19)] },
  { name: 'kettle', powerKw: 2, minutes: 5, uses: [use(1, 6, 8), use(0.5, 10, 16), use(0.8, 17, 21)] },
  { name: 'microwave', powerKw: 1.2, minutes: 6, uses: [use(0.6, 6.5, 8), use(0.6, 12, 14), use(0.6, 18, 20)] },
  { name: 'hob', powerKw: 2, minutes: 35, uses: [use(0.4, 6.5, 8), use(0.4, 11.5, 13), use(0.95, 17.5, 19.5)] },
  { name: 'oven', powerKw: 2.2, minutes: 45, uses: [use(0.5, 17, 19)] },
  { name: 'television', powerKw: 0.15, minutes: 180, uses: [use(0.3, 12, 16), use(0.95, 18, 20.5)] },
  { name: 'computer', powerKw: 0.12, minutes: 200, uses: [use(0.6, 8, 13), use(0.7, 16, 20)] },
  { name: 'iron', powerKw: 1.1, minutes: 35, uses: [use(0.35, 8, 20)] },
  { name: 'vacuum cleaner', powerKw: 0.9, minutes: 30, uses: [use(0.35, 9, 17)] },
  {
    name: 'room heating or cooling',
    powerKw: 1.2,
    minutes: 110,
    uses: [use(0.5, 5.5, 8), use(0.4, 11, 15), use(0.7, 17, 21)],
  },
  {
    name: 'water heater',
    powerKw: 3,
    minutes: 70,
    uses: [use(1, 5.5, 8), use(0.3, 11, 15), use(1, 18, 21.5)],
    isFlexible: true,
  },
  { name: 'washing machine', powerKw: 0.6, minutes: 100, uses: [use(0.6, 7, 18)], isFlexible: true },
  { name: 'dryer', powerKw: 2, minutes: 70, uses: [use(0.35, 10, 20)], isFlexible: true },
  { name: 'dishwasher', powerKw: 0.65, minutes: 110, uses: [use(0.8, 19, 22)], isFlexible: true },
  { name: 'pool pump', powerKw: 0.75, minutes: 240, uses: [use(0.8, 8, 12)], isFlexible: true },
];
