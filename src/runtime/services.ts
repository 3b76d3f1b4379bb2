import { applianceService } from './appliance/service';
import { batteryService } from './battery/service';
import { coordinatorService } from './coordinator/service';
import { householdService } from './household/service';
import type { ServiceDefinition } from './service';
import { tariffService } from './tariff/service';

/** The node types that stand on the canvas. */
export const SERVICES: readonly ServiceDefinition<unknown>[] = [
  tariffService,
  batteryService,
  householdService,
  applianceService,
  coordinatorService,
];
