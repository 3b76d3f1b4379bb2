import { applianceForm } from '../../appliance/editor';
import { batteryForm } from '../../battery/editor';
import { coordinatorForm } from '../../coordinator/editor';
import { homeAssistantForm } from '../../home-assistant/editor';
import { householdForm } from '../../household/editor';
import { neighbourhoodForm } from '../../neighbourhood/editor';
import { tariffForm } from '../../tariff/editor';

/** The palette shows them in this order, which is the one in which a home is set up. */
export const FORMS = [
  homeAssistantForm,
  neighbourhoodForm,
  tariffForm,
  householdForm,
  applianceForm,
  batteryForm,
  coordinatorForm,
];
