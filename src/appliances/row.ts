// An appliance's row on the dashboard.
import type { Format } from '../common/sentences/wording';
import type { Curve } from './logic/curve';
import type { ApplianceState } from './logic/reasons';
import { canRunNow } from './run-now';
import type { ApplianceView } from './view';

export interface ApplianceRow {
  nodeId: string;
  name: string;
  /** Only where several homes are shown. */
  home?: string;
  state: ApplianceState;
  reason: string;
  canRunNow: boolean;
  isWatchOnly: boolean;
  powerKw?: number;
  curve?: Curve;
}

export function applianceRowOf(view: ApplianceView, home: string | undefined, format: Format): ApplianceRow {
  const { nodeId, name, state, reason, isWatchOnly, powerKw, curve } = view;
  return {
    nodeId,
    name,
    home,
    state,
    reason: format.reason(reason),
    canRunNow: canRunNow(view),
    isWatchOnly,
    powerKw,
    curve,
  };
}
