import type { Figures } from './figures';
import type { MethodName } from './methods';
import type { HomeType } from './setting';

export interface Published {
  methods: Partial<Record<MethodName, Partial<Figures>>>;
  /** Under the distributed algorithm. */
  savedPercentByType: Record<HomeType, number>;
}

/** What the text of section VI-B reports. They are only ever shown beside ours. Its delays are "under" 11 hours. */
export const PUBLISHED: Published = {
  methods: {
    distributed: { savedPercent: 13.74, costPerKwh: 0.93, deferredPercent: 13.09, longestDelayHours: 11 },
    centralised: { savedPercent: 13.32, longestDelayHours: 11 },
    loadShedding: { savedPercent: 26.9, costPerKwh: 0.9, deferredPercent: 12.27 },
  },
  savedPercentByType: { low: 7.57, medium: 11.28, high: 21.48 },
};
