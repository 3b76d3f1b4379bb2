import * as appliances from './appliances';
import * as battery from './battery';
import * as billing from './billing';
import * as cars from './cars';
import * as heat from './heat';
import * as household from './household';
import * as metering from './metering';
import * as platform from './platform';
import * as sharing from './sharing';
import * as tariff from './tariff';

export const reasons = {
  ...appliances.reasons,
  ...battery.reasons,
  ...billing.reasons,
  ...cars.reasons,
  ...heat.reasons,
  ...household.reasons,
  ...metering.reasons,
  ...platform.reasons,
  ...sharing.reasons,
  ...tariff.reasons,
};

export const problems = {
  ...appliances.problems,
  ...battery.problems,
  ...billing.problems,
  ...cars.problems,
  ...heat.problems,
  ...household.problems,
  ...metering.problems,
  ...platform.problems,
  ...sharing.problems,
  ...tariff.problems,
};
