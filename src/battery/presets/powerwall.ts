import { type InverterPreset, NUMBER, SWITCH, set } from '../logic/preset';

export default {
  label: 'Tesla Powerwall',
  note: 'It goes through the cloud, and only a site with solar has the grid charging switch. It charges at a power of its own choosing, and cannot be told to export. In a hold, the sun fills the battery before it supplies the home.',
  manual: {
    integration: 'Tesla Fleet in core',
    hold: 'Backup reserve 100 %, no grid',
    force: 'Backup reserve 100 % with grid charging. No discharge',
    endsByItself: 'No',
  },
  isPowerInverted: true,
  roles: [
    { key: 'reserve', label: 'Backup reserve', domains: NUMBER, hint: 'Backup reserve' },
    { key: 'gridCharging', label: 'Grid charging', domains: SWITCH, hint: 'Allow charging from grid' },
  ],
  modes: {
    normal: [],
    hold: [set('gridCharging', 'off'), set('reserve', 100)],
    charge: [set('gridCharging', 'on'), set('reserve', 100)],
    discharge: [],
  },
} satisfies InverterPreset;
