import { applianceService } from './appliances/service';
import { batteryService } from './battery/service';
import { householdService } from './household/service';
import type { ServiceDefinition } from './platform/services/service';
import { coordinatorService } from './sharing/service';
import { tariffService } from './tariff/service';

/** The node types that stand on the canvas. */
export const SERVICES: readonly ServiceDefinition<unknown>[] = [
  tariffService,
  batteryService,
  householdService,
  applianceService,
  coordinatorService,
];
