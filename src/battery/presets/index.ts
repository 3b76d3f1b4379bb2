// Written by `npm run build` from the files in this folder. Do not edit.
import deye from './deye';
import givenergy from './givenergy';
import huawei from './huawei';
import sigenergy from './sigenergy';
import solax from './solax';
import victron from './victron';

export default {
  deye,
  givenergy,
  huawei,
  sigenergy,
  solax,
  victron,
};
