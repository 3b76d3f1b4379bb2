import type { Problems, Reasons } from '../translation';
import * as applianceProblems from './appliance-problems';
import * as appliances from './appliances';
import * as battery from './battery';
import * as batteryProblems from './battery-problems';
import * as billing from './billing';
import * as broker from './broker';
import * as cars from './cars';
import * as heat from './heat';
import * as homeAssistant from './home-assistant';
import * as household from './household';
import * as metering from './metering';
import * as platform from './platform';
import * as sharing from './sharing';
import * as store from './store';
import * as tariff from './tariff';
import * as watchdog from './watchdog';

export const reasons: Reasons = {
  ...appliances.reasons,
  ...battery.reasons,
  ...cars.reasons,
  ...heat.reasons,
  ...household.reasons,
  ...metering.reasons,
  ...platform.reasons,
  ...sharing.reasons,
  ...tariff.reasons,
  ...watchdog.reasons,
};

export const problems: Problems = {
  ...applianceProblems.problems,
  ...appliances.problems,
  ...batteryProblems.problems,
  ...billing.problems,
  ...broker.problems,
  ...cars.problems,
  ...heat.problems,
  ...homeAssistant.problems,
  ...household.problems,
  ...metering.problems,
  ...platform.problems,
  ...sharing.problems,
  ...store.problems,
  ...tariff.problems,
  ...watchdog.problems,
};
