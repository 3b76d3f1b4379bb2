// Written by `npm run build` from the files in this folder. Do not edit.
import deye from './deye';
import foxess from './foxess';
import fronius from './fronius';
import givenergy from './givenergy';
import goodwe from './goodwe';
import huawei from './huawei';
import marstek from './marstek';
import powerwall from './powerwall';
import sigenergy from './sigenergy';
import solaredge from './solaredge';
import solax from './solax';
import solis from './solis';
import sungrow from './sungrow';
import victron from './victron';

export default {
  deye,
  foxess,
  fronius,
  givenergy,
  goodwe,
  huawei,
  marstek,
  powerwall,
  sigenergy,
  solaredge,
  solax,
  solis,
  sungrow,
  victron,
};
