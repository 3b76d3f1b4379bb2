// Written by `npm run build` from the files in this folder. Do not edit.
import amber from './amber';
import easyenergy from './easyenergy';
import ecosmart from './ecosmart';
import energyzero from './energyzero';
import entsoe from './entsoe';
import greenPlanetEnergy from './green-planet-energy';
import nordPool from './nord-pool';
import octopus from './octopus';
import omie from './omie';
import teslemetry from './teslemetry';
import tibber from './tibber';
import zonneplan from './zonneplan';

export default {
  amber,
  easyenergy,
  ecosmart,
  energyzero,
  entsoe,
  'green-planet-energy': greenPlanetEnergy,
  'nord-pool': nordPool,
  octopus,
  omie,
  teslemetry,
  tibber,
  zonneplan,
};
