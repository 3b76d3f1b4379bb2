// Written by `npm run build` from the files in this folder. Do not edit.
import easee from './easee';
import goE from './go-e';
import ocpp from './ocpp';
import tesla from './tesla';
import wallbox from './wallbox';
import zappi from './zappi';
import zaptec from './zaptec';

export default {
  easee,
  'go-e': goE,
  ocpp,
  tesla,
  wallbox,
  zappi,
  zaptec,
};
